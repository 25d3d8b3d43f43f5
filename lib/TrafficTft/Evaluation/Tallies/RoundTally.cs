namespace TrafficTft;

/// <summary>The running scores of one model over a run of origins: pooled, by each kind of group, and by GEH.</summary>
internal sealed class RoundTally
{
    private readonly ForecastFrame _frame;

    /// <summary>Null for a group that has had no forecast.</summary>
    private readonly Dictionary<ScoreBy, ScoreTally?[]> _groups;

    public RoundTally(ForecastFrame frame, StepRange origins, GehOptions geh)
    {
        _frame = frame;
        _groups = new()
        {
            [ScoreBy.Step] = new ScoreTally?[frame.Horizon],
            [ScoreBy.Sensor] = new ScoreTally?[frame.Data.Sensors.Count],
            [ScoreBy.Hour] = new ScoreTally?[24],
            [ScoreBy.Weekday] = new ScoreTally?[7],
        };
        Geh = TrafficTft.Geh.WhyNot(frame.Data) is null ? new(frame.Data, frame.Origins, origins, frame.Horizon, geh) : null;
    }

    public ScoreTally Pooled { get; } = new();

    public ChanceTally Chances { get; } = new();

    /// <summary>Null unless the data is counts or flows.</summary>
    public GehTally? Geh { get; }

    public IReadOnlyList<ScoreTally?> By(ScoreBy by) => _groups[by];

    /// <summary>Each sensor's origins must come in rising order. The errors are also added to those of their origins.</summary>
    public void Add(Tile tile, double[] values, OriginErrors byOrigin)
    {
        int firstOrigin = _frame.Origins[tile.Origins.First];
        DateTime[] times = _frame.Data.Times.Over(
            StepRange.Between(firstOrigin + 1, _frame.Origins[tile.Origins.End - 1] + _frame.Horizon)
        );
        int[] hours = Array.ConvertAll(times, time => time.Hour);
        int[] weekdays = Array.ConvertAll(times, Breakdown.WeekdayOf);
        ScoreTally?[] byStep = _groups[ScoreBy.Step];
        ScoreTally?[] bySensor = _groups[ScoreBy.Sensor];
        ScoreTally?[] byHour = _groups[ScoreBy.Hour];
        ScoreTally?[] byWeekday = _groups[ScoreBy.Weekday];
        var points = new double[_frame.Horizon];
        int start = 0;

        void AddWindow(int sensor, int place)
        {
            int origin = _frame.Origins[place];
            Series readings = _frame.Data.Readings[sensor];
            double naiveError = _frame.NaiveErrors[sensor];
            double threshold = _frame.Thresholds?.At(sensor, origin) ?? double.NaN;
            for (int ahead = 0; ahead < points.Length; ahead++, start += _frame.Slots)
            {
                double value = points[ahead] = values[start + _frame.PointSlot];
                if (_frame.HasOwnPoints && double.IsNaN(value))
                {
                    continue;
                }

                ReadOnlySpan<double> quantiles = values.AsSpan(start, _frame.Levels.Length);
                var errors = new PointErrors(readings[origin + 1 + ahead], value, naiveError, quantiles, _frame.Levels);
                int time = origin - firstOrigin + ahead;
                Pooled.Add(errors);
                (byStep[ahead] ??= new()).Add(errors);
                (bySensor[sensor] ??= new()).Add(errors);
                (byHour[hours[time]] ??= new()).Add(errors);
                (byWeekday[weekdays[time]] ??= new()).Add(errors);
                byOrigin.Add(place, errors.Absolute);
                if (_frame.Thresholds is { } thresholds)
                {
                    Chances.Add(values[start + _frame.Slots - 1], thresholds.Outcome(readings[origin + 1 + ahead], threshold));
                }
            }

            Geh?.Add(sensor, place, points);
        }

        for (int sensor = tile.Sensors.First; sensor < tile.Sensors.End; sensor++)
        {
            for (int place = tile.Origins.First; place < tile.Origins.End; place++)
            {
                AddWindow(sensor, place);
            }
        }
    }

    /// <summary>Takes over the tally of the origins that follow those seen so far.</summary>
    public void Add(RoundTally later)
    {
        Pooled.Add(later.Pooled);
        Chances.Add(later.Chances);
        Geh?.Add(later.Geh!);
        foreach ((ScoreBy by, ScoreTally?[] groups) in _groups)
        {
            for (int group = 0; group < groups.Length; group++)
            {
                if (later._groups[by][group] is { } tally)
                {
                    (groups[group] ??= new()).Add(tally);
                }
            }
        }
    }
}

/// <summary>One model's absolute errors from each origin, which the tests of significance compare.</summary>
internal sealed class OriginErrors(int origins)
{
    private readonly double[] _sums = new double[origins];
    private readonly int[] _counts = new int[origins];

    public void Add(int place, double error)
    {
        if (!double.IsNaN(error))
        {
            _sums[place] += error;
            _counts[place]++;
        }
    }

    /// <summary>NaN for an origin with nothing to score.</summary>
    public IEnumerable<double> Means() => _sums.Zip(_counts, (sum, count) => sum / count);
}
