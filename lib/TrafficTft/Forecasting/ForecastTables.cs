using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The columns of a forecast, for a DataFrame and for files.</summary>
internal static class ForecastTables
{
    public static DataFrame ToDataFrame(Forecast forecast)
    {
        Table<ForecastPoint> table = Table
            .Of(forecast.Points)
            .Column("sensor", point => point.Sensor)
            .Column("origin", point => point.Origin)
            .Column("time", point => point.Time)
            .Column("step", point => point.Step);
        foreach ((string name, Func<ForecastPoint, double> value) in Numbers(forecast))
        {
            table.Column(name, value);
        }

        return (forecast.Details is null ? table : table.Column("status", StatusOf)).ToDataFrame();
    }

    public static OutputColumn<TRow>[] Columns<TRow>(Forecast forecast, Func<TRow, ForecastPoint> point)
    {
        OriginSource source = forecast.Source;
        TimeLabels origins = source.Times.Labels(StepRange.Between(source.Origins[0], source.Origins[^1]));
        TimeLabels times = forecast.Data.Times.Labels(
            StepRange.Between(forecast.Origins[0] + 1, forecast.Origins[^1] + forecast.Horizon)
        );
        OutputColumn<TRow>[] status = forecast.Details is null
            ? []
            : [new TextOutput<TRow>("status", row => StatusOf(point(row)))];
        return
        [
            new TextOutput<TRow>("sensor", row => point(row).Sensor),
            new TimeOutput<TRow>("origin", origins, row => point(row).SourceStep),
            new TimeOutput<TRow>("time", times, row => point(row).OriginStep + point(row).Step),
            new WholeOutput<TRow>("step", row => point(row).Step),
            .. Numbers(forecast)
                .Select(column => new NumberOutput<TRow>(column.Name, row => OutputTable.Rounded(column.Value(point(row))))),
            .. status,
        ];
    }

    public static string StatusOf(ForecastPoint point) => point.Status?.ToString().ToLowerInvariant() ?? "";

    private static IEnumerable<(string Name, Func<ForecastPoint, double> Value)> Numbers(Forecast forecast)
    {
        yield return ("forecast", point => point.Value);
        foreach ((int rank, double level) in forecast.Levels.Index())
        {
            yield return (Forecast.LabelOf(level), point => point.AtRank(rank));
        }

        if (forecast.Chances is not null)
        {
            yield return ("chance", point => point.Chance);
        }

        if (forecast.Details is not null)
        {
            yield return ("mean", point => point.Mean);
            yield return ("usual", point => point.Usual);
        }
    }
}
