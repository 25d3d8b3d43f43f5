// Tests the TFT against the baselines on the end of a file or a named set, into the folder backtest.
//   dotnet run -c Release notebooks/scripts/backtest.cs -- DATA HORIZON TEST_STEPS [--quick]
#:property PublishAot=false

using TrafficTft;
using TrafficTft.Interactive;

bool quick = args.Contains("--quick");
if (
    args.Where(word => word != "--quick").ToArray() is not [var source, var steps, var last]
    || !int.TryParse(steps, out int horizon)
    || !int.TryParse(last, out int testSteps)
)
{
    Console.Error.WriteLine("Give DATA HORIZON TEST_STEPS, and --quick for a token budget.");
    return 2;
}

try
{
    var data = Datasets.Names.Contains(source) ? Datasets.Load(source) : TrafficFiles.Read(source);
    var result = Backtest.Run(data, [quick ? new Tft().Quick() : new Tft()], horizon, testSteps);
    result.WriteCsv("backtest");
    result.WriteReport("backtest/index.html");
    Console.WriteLine(
        string.Join('\n', [.. data.Warnings, .. result.Warnings, $"{(data.IsSimulated ? "Simulated data. " : "")}{result}"])
    );
    return 0;
}
catch (BadInputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
