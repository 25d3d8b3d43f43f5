name: tests

on: [push, pull_request]

permissions:
  contents: read

jobs:
  tests:
    runs-on: ubuntu-24.04
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          dotnet-version: 10.0.x
      - run: dotnet build -c Release
      - run: dotnet tool restore
      - run: dotnet csharpier check .
      - run: dotnet format style --verify-no-changes --no-restore
      - run: dotnet format analyzers --verify-no-changes --no-restore
      # Tests that need the reference files or a program that is absent skip, and say so.
      - run: dotnet test -c Release
        env:
          TRAFFIC_TFT_SLOW_TESTS: 1
      - run: .ci/examples
