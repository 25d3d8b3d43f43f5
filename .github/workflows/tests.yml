name: tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  # The README's two commands, with only the SDK. Tests that need the reference files or a program that is absent skip, and say so.
  readme:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, ubuntu-24.04-arm, windows-2025, windows-11-arm, macos-15, macos-15-intel]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      # Ubuntu lets only its packaged Chrome start a sandbox, and the Chromium on PATH dies without one.
      - if: matrix.system == 'ubuntu-24.04'
        run: echo "TRAFFIC_TFT_BROWSER=$(command -v google-chrome)" >> "$GITHUB_ENV"
      - run: dotnet run -c Release --project lib/TrafficTft.Cli -- doctor
      - run: dotnet run -c Release --project lib/TrafficTft.Cli -- reproduce --quick
      - run: dotnet test -c Release

  thorough:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: sudo apt-get update && sudo apt-get install -y sumo
      - run: echo "TRAFFIC_TFT_BROWSER=$(command -v google-chrome)" >> "$GITHUB_ENV"
      - run: dotnet build -c Release
      - run: dotnet tool restore
      - run: dotnet csharpier check .
      - run: dotnet format style --verify-no-changes --no-restore
      - run: dotnet format analyzers --verify-no-changes --no-restore
      - run: dotnet test -c Release
        env:
          TRAFFIC_TFT_SLOW_TESTS: 1
      - run: .ci/examples
