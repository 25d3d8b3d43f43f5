#!/usr/bin/env bash
# Installs the pinned .NET Interactive kernel for this user, and registers it with Jupyter as ".NET (C#)".
set -euo pipefail

version=1.0.712001
case "$(uname)" in
  Darwin) data=$HOME/Library jupyter=$HOME/Library/Jupyter ;;
  *) data=${XDG_DATA_HOME:-$HOME/.local/share} jupyter=$data/jupyter ;;
esac
tools=$data/traffic-tft/kernel-$version
kernel=${JUPYTER_DATA_DIR:-$jupyter}/kernels/.net-csharp

[ -x "$tools/dotnet-interactive" ] || dotnet tool install Microsoft.dotnet-interactive --version "$version" --tool-path "$tools"

# The tool's own registration relies on PATH. Full paths let plain `jupyter` start it with no variable set.
# Without --http-local-only, the kernel's web server would listen on every network.
json() { printf '"%s"' "$(printf '%s' "$1" | sed 's/[\\"]/\\&/g')"; }
root=$(dotnet --list-sdks | sed -n '$ s/.*\[\(.*\)\/sdk\]$/\1/p')
mkdir -p "$kernel"
cat > "$kernel/kernel.json" <<JSON
{
  "argv": [$(json "$tools/dotnet-interactive"), "jupyter", "--http-local-only", "--default-kernel", "csharp", "{connection_file}"],
  "display_name": ".NET (C#)",
  "language": "C#",
  "env": { "DOTNET_ROOT": $(json "$root"), "DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT": "1", "DOTNET_INTERACTIVE_SKIP_FIRST_TIME_EXPERIENCE": "1" }
}
JSON

# Beside notebooks that were copied out of the installed tool, there is nothing to build.
project=$(dirname "$0")/../lib/TrafficTft.Cli
[ ! -d "$project" ] || dotnet build -c Release --disable-build-servers "$project"
echo "The kernel is registered in $kernel"
