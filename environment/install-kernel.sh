#!/usr/bin/env bash
# Runs `traffic-tft kernel install`. In a checkout it builds the tool first, which the notebooks need too.
set -euo pipefail

# `traffic-tft notebook copy` puts the installed tool's folder here.
build=''
if [ -z "$build" ]; then
  project=$(dirname "$0")/../lib/TrafficTft.Cli
  dotnet build -c Release --disable-build-servers "$project"
  build=$project/bin/Release/net10.0
fi
dotnet "$build/TrafficTft.Cli.dll" kernel install
