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

    private static IEnumerable<BreakdownRow> RowsOf(ScoreBy by, Forecast forecast)
    {
        var tallies = new Dictionary<int, ScoreTally>();
        foreach (ForecastPoint point in forecast.Points)
        {
            int key = by switch
            {
                ScoreBy.Step => point.Step,
                ScoreBy.Sensor => point.SensorIndex,
                ScoreBy.Hour => point.Time.Hour,
                _ => ((int)point.Time.DayOfWeek + 6) % 7,
            };
            (tallies.TryGetValue(key, out ScoreTally? tally) ? tally : tallies[key] = new ScoreTally(forecast)).Add(point);
        }

        string Label(int key) =>
            by switch
            {
                ScoreBy.Sensor => forecast.Data.Sensors[key],
                ScoreBy.Weekday => ((DayOfWeek)((key + 1) % 7)).ToString(),
                _ => key.ToString(CultureInfo.InvariantCulture),
            };

        return tallies
            .OrderBy(entry => entry.Key)
            .Select(entry => new BreakdownRow(forecast.Model, Label(entry.Key), entry.Value.ToScores()));
    }
}
