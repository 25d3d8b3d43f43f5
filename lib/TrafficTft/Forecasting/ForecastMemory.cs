namespace TrafficTft;

/// <summary>
/// What one forecast has worked out of the past, for the next to go on from: the screening, and the replays behind recent errors and
/// details. It changes no result, since none of those rests on a reading after its own step.
/// </summary>
internal sealed class ForecastMemory(TrainedModel model)
{
    private readonly List<SensorFold> _folds = [];
    private TrafficData? _given;
    private Screening? _screening;

    /// <summary>Before recent errors, as those read them.</summary>
    public KeptBands Calibrated { get; } = new(model.Horizon);

    /// <summary>As an <see cref="Outlook"/> reads them.</summary>
    public KeptBands Finished { get; } = new(model.Horizon);

    /// <summary>Forgets all that rests on a value that has changed, and screens what is new.</summary>
    /// <param name="data">From the same first step as the last data, with its sensors first.</param>
    public Screening MoveTo(TrafficData data)
    {
        if (ReferenceEquals(data, _given))
        {
            return _screening!;
        }

        TrafficData usable = data.OutsideEvents();
        int unchanged = _screening?.Data is { } before
            ? Math.Min(ReadingsUnchanged(before, usable), Unchanged(before, usable))
            : 0;
        // A replay serves again at the same time of the next day, or never.
        int unusedSince = (_given ?? data).Steps - (2 * data.Times.StepsPerDay);
        Finished.Forget(unchanged, unusedSince);
        Calibrated.Forget(unchanged, unusedSince);

        _folds.AddRange(data.Sensors.Skip(_folds.Count).Select(_ => new SensorFold(data.Times)));
        _screening = model.Screens
            ? Screening.Resumed(data, _folds, model.LevelsOf, data.Holidays ?? model.Holidays)
            : Screening.Off(data);
        _given = data;
        return _screening;
    }

    /// <summary>The steps before the first changed reading. A fold that had passed a change starts again.</summary>
    private int ReadingsUnchanged(TrafficData before, TrafficData now)
    {
        int unchanged = before.Steps;
        foreach ((int sensor, SensorFold fold) in _folds.Index().ToArray())
        {
            int changed = before.Readings[sensor].FirstDifference(now.Readings[sensor]);
            unchanged = Math.Min(unchanged, changed);
            fold.Levels = changed <= fold.Levels.JudgedAt ? new() : fold.Levels;
            _folds[sensor] = changed < fold.Taken ? new(now.Times) { Levels = fold.Levels } : fold;
        }
        return unchanged;
    }

    /// <summary>The origins whose forecasts read the same sensors and covariates in both.</summary>
    private int Unchanged(TrafficData before, TrafficData now)
    {
        int Of(Covariate old, Covariate column)
        {
            bool isAlike =
                (old.Name, old.Role, old.Series.Count) == (column.Name, column.Role, column.Series.Count)
                && (old.Categories ?? []).SequenceEqual(column.Categories ?? []);
            int changed = isAlike ? old.Series.Zip(column.Series, (then, series) => then.FirstDifference(series)).Min() : 0;
            return column.Role == CovariateRole.Known ? changed - model.Horizon : changed;
        }

        return before.Sensors.Count == now.Sensors.Count && before.Covariates.Count == now.Covariates.Count
            ? before.Covariates.Zip(now.Covariates, Of).Append(int.MaxValue).Min()
            : 0;
    }
}
