using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>How one day went at one sensor. Each measure is NaN where nothing can be compared.</summary>
/// <param name="Level">Its readings over the usual ones.</param>
/// <param name="Mae">Of the forecasts for it.</param>
/// <param name="Coverage">Of their bands.</param>
/// <param name="Missing">The share of its steps with no reading.</param>
internal readonly record struct DayMeasures(float Level, float Mae, float Coverage, float Missing)
{
    /// <summary>The median day, but the mean share that is missing.</summary>
    public static DayMeasures Typical(IReadOnlyList<DayMeasures> days) =>
        new(
            (float)Statistics.Median(days.Select(day => (double)day.Level)),
            (float)Statistics.Median(days.Select(day => (double)day.Mae)),
            (float)Statistics.Median(days.Select(day => (double)day.Coverage)),
            (float)Statistics.Mean(days.Select(day => (double)day.Missing))
        );
}

/// <summary>What a model saw of one sensor, for later data to be compared with.</summary>
/// <param name="Mae">On the held-out period.</param>
/// <param name="Coverage">Of the calibrated band there.</param>
/// <param name="MissingShare">Over the last eight weeks.</param>
/// <param name="Levels">Its <see cref="WeekLevels"/>.</param>
internal sealed record SensorRecord(double Mae, double Coverage, double MissingShare, float[] Levels)
{
    private const int KeptDays = 14;

    /// <summary>The least reading; NaN if there was none, and in files of format version 1.</summary>
    public double Least { get; init; } = double.NaN;

    public double Most { get; init; } = double.NaN;

    /// <summary>The last days that the model saw, the latest first. A change that shows in them has been learned.</summary>
    public IReadOnlyList<DayMeasures> LastDays { get; init; } = [];

    public static Dictionary<string, SensorRecord> Of(Forecast heldOut, HolidayCalendar? holidays)
    {
        TrafficData data = heldOut.Data;
        int[] recent = [.. Enumerable.Range(0, data.Steps).TakeLast(RecentUsual.Weeks * data.Times.StepsPerWeek)];
        var weekLevels = new WeekLevels(data, holidays);
        var lastDays = new RecentDays(heldOut, KeptDays * data.Times.StepsPerDay, holidays);
        SensorRecord Record(int sensor)
        {
            Series readings = data.Readings[sensor];
            Scores scores = Scores.Of(heldOut, heldOut.PointsOf(data.Sensors[sensor]));
            float[] levels = weekLevels.Of(readings);
            double missing = recent.Count(step => double.IsNaN(readings[step])) / (double)recent.Length;
            (double least, double most) = readings.Extremes(new StepRange(0, data.Steps));
            return new(scores.Mae, scores.Coverage, missing, levels)
            {
                Least = least,
                Most = most,
                LastDays = lastDays.Measure(sensor, levels),
            };
        }

        return data.Sensors.Zip(Cores.Map(data.Sensors.Count, Record)).ToDictionary();
    }

    /// <summary>The least and greatest reading. Where those were not recorded, the usual levels stand in.</summary>
    public (double Least, double Most) Range() =>
        double.IsNaN(Most)
            ? (TensorPrimitives.MinNumber<float>(Levels), TensorPrimitives.MaxNumber<float>(Levels))
            : (Least, Most);

    /// <summary>After fine-tuning: hours that the new data lacked keep their earlier levels, moved as the others have.</summary>
    public SensorRecord AddedTo(SensorRecord earlier)
    {
        (float Now, float Before)[] both = [.. Levels.Zip(earlier.Levels).Where(hour => !float.IsNaN(hour.First + hour.Second))];
        float change = both.Sum(hour => hour.Now) / both.Sum(hour => hour.Before);
        change = float.IsFinite(change) ? change : 1;
        return this with
        {
            Levels = [.. Levels.Zip(earlier.Levels, (now, before) => float.IsNaN(now) ? change * before : now)],
            Least = double.MinNumber(Least, earlier.Range().Least),
            Most = double.MaxNumber(Most, earlier.Range().Most),
        };
    }
}
