using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

internal static class ForecastCommand
{
    private static readonly Option<string> Out = TableOut.Flag("The forecasts, which a .xml file holds as SUMO's edge data.");
    private static readonly Option<string> Chart = new("--chart")
    {
        Description = "Also write a page with an overview, and a chart for each sensor.",
        HelpName = "FILE",
    };
    private static readonly Option<string> Places = new("--places")
    {
        Description =
            "A file that places the sensors on the map of the --chart page, or in a .geojson file, in rows of sensor,name,latitude,longitude.",
        HelpName = "FILE",
    };
    private static readonly Option<bool> Details = new("--details")
    {
        Description = "Add columns for the mean forecast, the usual traffic at that time, and each sensor's status.",
    };

    public static Command Create() =>
        new Command(
            "forecast",
            "Forecast the steps after the last reading. With --horizon and no MODEL, the pretrained model does."
        )
        {
            ModelFlags.File,
            Out,
            Chart,
            Places,
            Details,
            DateFlags.Origin,
            CommandLine.KeepSuspect,
        }
            .WithoutModelFile()
            .WithTotals()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var ready = new ReadyModel(parsed);
        string?[] inputs =
        [
            .. DataFlags.Inputs(parsed),
            .. ready.Inputs,
            parsed.GetValue(TotalFlags.Groups),
            parsed.GetValue(Places),
        ];
        var output = new TableOut(parsed, Out, inputs);
        string? chart = parsed.GetValue(Chart) is { } page ? CommandLine.OutputFile(page, [.. inputs, output.Path]) : null;
        IReadOnlyList<SensorPlace> places = parsed.GetValue(Places) is { } file
            ? Terminal.HoldFrom(log => SensorFiles.ReadPlaces(file, log))
            : [];
        ForecastOptions options = TotalFlags.OptionsOf(parsed);
        (TrainedModel model, TrafficData data) = ready.WithData(cancellation);
        options = options with
        {
            Origins = DateFlags.Origins(parsed, data),
            Details = parsed.GetValue(Details),
            KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect),
        };

        Forecast forecast = model.Forecast(data, options, cancellation);
        bool isGeoJson = OutputTable.FormatOf(output.Path) == OutputFormat.GeoJson;
        Terminal.Warn([
            .. forecast.Diagnostics,
            .. IdleFlags.OfPage(parsed, chart is not null || isGeoJson, forecast, places),
            .. chart is null ? [] : SensorPlaces.Doubts(places, forecast.Sensors),
            .. Finding.DoubtfulPlace.For(
                isGeoJson
                    ? forecast.Sensors.Except(SensorPlaces.Located(places, forecast.Sensors).Select(place => place.Sensor))
                    : [],
                names => $"{names}: no coordinates are known, so those features have no geometry. Give them with --places."
            ),
        ]);
        if (chart is not null)
        {
            forecast.WriteReport(chart, places);
            DataFlags.MarkOutputs(parsed, chart);
        }

        TimeAxis times = forecast.Data.Times;
        (string first, string last) = (
            times.Format(forecast.Origins[0] + 1),
            times.Format(forecast.Origins[0] + forecast.Horizon)
        );
        string span = forecast.Horizon == 1 ? $"for {first}" : $"from {first} to {last}";
        output.Write(
            forecast.OutputFor(output.Path, places),
            new
            {
                Out = output.Path,
                forecast.Model,
                Warnings = Terminal.Warnings(forecast.Diagnostics),
                Forecasts = forecast.Points.Select(point => RowOf(forecast, point)),
            },
            $"{forecast}, {span}. Wrote {output.Name}{(chart is null ? "" : $" and {chart}")}"
        );
    }

    private static Dictionary<string, object?> RowOf(Forecast forecast, ForecastPoint point)
    {
        var row = new Dictionary<string, object?>
        {
            ["sensor"] = point.Sensor,
            ["origin"] = forecast.Source.Times.Format(point.SourceStep),
            ["time"] = forecast.Data.Times.Format(point.OriginStep + point.Step),
            ["step"] = point.Step,
            ["forecast"] = OutputTable.Rounded(point.Value),
            ["quantiles"] = point.Quantiles.ToDictionary(level => level.Key, level => OutputTable.Rounded(level.Value)),
        };
        if (forecast.Chances is not null)
        {
            row["chance"] = point.Chance;
        }

        if (forecast.Details is not null)
        {
            row["mean"] = OutputTable.Rounded(point.Mean);
            row["usual"] = OutputTable.Rounded(point.Usual);
            row["status"] = ForecastTables.StatusOf(point);
        }

        return row;
    }
}
