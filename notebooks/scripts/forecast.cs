// Forecasts the steps after the end of a file, into forecast.csv and forecast.html.
//   dotnet run -c Release notebooks/scripts/forecast.cs -- FILE HORIZON [--quick]
#:property PublishAot=false

using TrafficTft;
using TrafficTft.Interactive;

bool quick = args.Contains("--quick");
if (args.Where(word => word != "--quick").ToArray() is not [var file, var steps] || !int.TryParse(steps, out int horizon))
{
    Console.Error.WriteLine("Give FILE HORIZON, and --quick for a token budget.");
    return 2;
}

try
{
    var data = TrafficFiles.Read(file);
    var model = (quick ? new Tft().Quick() : new Tft()).Fit(data, horizon);
    var forecast = model.Forecast(data);
    forecast.WriteCsv("forecast.csv");
    forecast.WriteReport("forecast.html");
    Console.WriteLine(
        string.Join(
            '\n',
            [.. data.Warnings, .. model.Warnings, .. forecast.Warnings, $"{forecast}. Wrote forecast.csv and forecast.html."]
        )
    );
    return 0;
}
catch (BadInputException error)
{
    Console.Error.WriteLine(error.Message);
    return 2;
}
