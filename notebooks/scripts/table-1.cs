// The thesis's Table 1 under both protocols, also written to table-1.csv.
//   dotnet run -c Release notebooks/scripts/table-1.cs -- [--quick]
#:property PublishAot=false

using TrafficTft.Reproductions;

var data = ThesisData.Load();
Console.WriteLine(data.WhySimulated is { } why ? $"Simulated data. {why}" : $"{data}.");
var table = Table1.Run(data, new ThesisOptions { Quick = args.Contains("--quick") });
table.WriteCsv("table-1.csv");
foreach (var protocol in Enum.GetValues<Protocol>())
{
    foreach (var trial in ThesisTrial.All)
    {
        Console.WriteLine(
            $"{(data.IsSimulated ? "Simulated, " : "")}{protocol}, trial {trial.Number}: test MAE {table.Median(protocol, trial.Number).TestMae:F4}"
        );
    }
}
