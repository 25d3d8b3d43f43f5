using System.Globalization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>What forecasts are grouped by. Hours and weekdays are those of the time that is forecast.</summary>
public enum ScoreBy
{
    /// <summary>Steps ahead of the origin.</summary>
    Step,

    /// <summary>The sensor.</summary>
    Sensor,

    /// <summary>The hour of the day, from 0 to 23.</summary>
    Hour,

    /// <summary>The day of the week.</summary>
    Weekday,
}

/// <summary>One model's scores in one group.</summary>
/// <param name="Model">The model's name.</param>
/// <param name="Group">The step, sensor, hour or weekday.</param>
/// <param name="Scores">Pooled over the group's observed values.</param>
public sealed record BreakdownRow(string Model, string Group, Scores Scores);

/// <summary>Scores by group, for one or more models on the same data.</summary>
public sealed class Breakdown
{
    internal Breakdown(ScoreBy by, Forecast forecast, IReadOnlyList<BreakdownRow> rows) =>
        (By, Forecast, Rows) = (by, forecast, rows);

    /// <summary>What the groups are.</summary>
    public ScoreBy By { get; }

    /// <summary>By model, and then by group in its natural order. A group with no forecast is left out.</summary>
    public IReadOnlyList<BreakdownRow> Rows { get; }

    /// <summary>The first model's, for the data and the band that all share.</summary>
    internal Forecast Forecast { get; }

    internal TrafficData Data => Forecast.Data;

    /// <summary>Scores each forecast against its data, group by group.</summary>
    public static Breakdown Of(ScoreBy by, params IReadOnlyList<Forecast> forecasts)
    {
        ArgumentNullException.ThrowIfNull(forecasts);
        BadInputException.ThrowUnless(forecasts.Count > 0, "A breakdown needs at least one forecast.");
        return new(by, forecasts[0], [.. forecasts.SelectMany(forecast => RowsOf(by, forecast))]);
    }

    /// <summary>A row for each model and group.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Rows)
            .Column("model", row => row.Model)
            .Column(By.ToString().ToLowerInvariant(), row => row.Group)
            .ScoreColumns(row => row.Scores)
            .ToDataFrame();

    /// <summary>From the tallies of a backtest.</summary>
    internal static Breakdown Of(ScoreBy by, Forecast shape, IEnumerable<ModelResult> results)
    {
        IEnumerable<BreakdownRow> rows = results.SelectMany(result =>
            result
                .Tally.Total.By(by)
                .Index()
                .Where(entry => entry.Item is not null)
                .Select(entry => new BreakdownRow(result.Model, LabelOf(by, entry.Index, shape.Data), entry.Item!.ToScores()))
        );
        return new(by, shape, [.. rows]);
    }

    /// <summary>Monday is 0.</summary>
    internal static int WeekdayOf(DateTime time) => ((int)time.DayOfWeek + 6) % 7;

    private static IEnumerable<BreakdownRow> RowsOf(ScoreBy by, Forecast forecast)
    {
        var tallies = new Dictionary<int, ScoreTally>();
        foreach (ForecastPoint point in forecast.Points)
        {
            int group = by switch
            {
                ScoreBy.Step => point.Step - 1,
                ScoreBy.Sensor => point.SensorIndex,
                ScoreBy.Hour => point.Time.Hour,
                _ => WeekdayOf(point.Time),
            };
            (tallies.TryGetValue(group, out ScoreTally? tally) ? tally : tallies[group] = new()).Add(
                PointErrors.Of(forecast, point)
            );
        }

        return tallies
            .OrderBy(entry => entry.Key)
            .Select(entry => new BreakdownRow(forecast.Model, LabelOf(by, entry.Key, forecast.Data), entry.Value.ToScores()));
    }

    /// <summary>Groups count from 0.</summary>
    private static string LabelOf(ScoreBy by, int group, TrafficData data) =>
        by switch
        {
            ScoreBy.Step => (group + 1).ToString(CultureInfo.InvariantCulture),
            ScoreBy.Sensor => data.Sensors[group],
            ScoreBy.Weekday => ((DayOfWeek)((group + 1) % 7)).ToString(),
            _ => group.ToString(CultureInfo.InvariantCulture),
        };
}
