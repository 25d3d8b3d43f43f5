namespace TrafficTft;

/// <summary>
/// Fills one sensor's gaps in three stages, each of which explains what the one before left. A regression on how other sensors
/// departed comes first. Then come the sensor's own errors on the days around, and last a bridge between the gap's two edges.
/// Departures and errors are shares of the pattern's size.
/// </summary>
internal sealed class GapFiller(TrafficData data, Patterns patterns, int sensor)
{
    private const int BlockDays = 14;

    private static readonly TimeSpan LongestInterpolated = TimeSpan.FromHours(3);

    /// <summary>A peer's departure is also read as its mean over this long on each side, since single steps are noisy.</summary>
    private static readonly TimeSpan PeerReach = TimeSpan.FromHours(2);

    /// <summary>Errors on the days around are weighted with each of these half lives.</summary>
    private static readonly double[] HalfLivesInDays = [1, 7];

    private readonly Series _series = data.Readings[sensor];
    private readonly StepRange _all = new(0, data.Steps);
    private readonly int _day = data.Times.StepsPerDay;

    /// <summary>From the first step that was filled from similar sensors to the last; empty if none was.</summary>
    public StepRange Borrowed { get; private set; }

    /// <summary>From the first reading to the last.</summary>
    public static StepRange LifeOf(Series series) =>
        series.ObservedSteps().Any() ? StepRange.Between(series.ObservedSteps().First(), series.ObservedSteps().Last()) : default;

    public Series Fill(StepRange life, TimeSpan longest)
    {
        StepRange[] gaps = [.. Gaps(life).Where(gap => data.Times.Step * gap.Count <= longest)];
        if (gaps.Length == 0 || !_series.ObservedSteps().Any())
        {
            return _series;
        }

        SensorPattern pattern = patterns.Of(sensor);
        double[] errors = _all.Map(step => (_series[step] - pattern.Mean[step]) / pattern.SizeAt(step));
        var explained = new double[_all.Count];
        Explain(FromPeers(pattern), pattern, errors, explained);
        Explain(FromDaysAround(pattern, errors), pattern, errors, explained);
        var bridge = new EdgeBridge(errors, _all.Map(pattern.SizeAt));

        double[] values = _series.ToArray();
        bool isWhole = _series.Observed().All(double.IsInteger);
        double floor = Math.Min(0, _series.Extremes(_all).Least);
        double ceiling = data.Quantity.CeilingAbove(_series.Extremes(_all).Most);

        var similar = new Lazy<SimilarSensors>(() => new(data, other => data.Readings[other], sensor, life));

        // Rounding carries its remainder on, so that rare counts keep their total.
        double carried = 0;
        foreach (StepRange gap in gaps)
        {
            for (int step = gap.First; step < gap.End; step++)
            {
                double estimate = pattern.Mean[step] + (pattern.SizeAt(step) * (explained[step] + bridge.At(gap, step)));
                estimate =
                    double.IsFinite(estimate) ? estimate
                    : IsLoneGap(gap, step, life) ? Interpolated(gap, step)
                    : Borrow(similar.Value, step);
                estimate = Math.Clamp(estimate, floor, ceiling) + carried;
                values[step] = isWhole ? Math.Max(floor, Math.Floor(estimate + 0.5)) : OutputTable.Rounded(estimate);
                carried = isWhole && double.IsFinite(estimate) ? estimate - values[step] : carried;
            }
        }

        return Series.Of(values);
    }

    private IEnumerable<StepRange> Gaps(StepRange life)
    {
        int start = life.First;
        foreach (int step in _series.ObservedSteps().Append(life.End))
        {
            if (step > start)
            {
                yield return StepRange.Between(start, step - 1);
            }

            start = step + 1;
        }
    }

    /// <summary>Whether a gap is short, and lies on the only day of its kind. One that every such day has may hide a peak.</summary>
    private bool IsLoneGap(StepRange gap, int step, StepRange life)
    {
        CalendarDay day = patterns.Calendar.DayOf(step);
        return gap.Count <= data.Times.StepsIn(LongestInterpolated)
            && !patterns.Calendar.Days.Any(other =>
                other.Index != day.Index && other.Kind == day.Kind && life.Contains(other.StepOf(day.SlotOf(step)))
            );
    }

    /// <summary>For a time that the sensor never counted: what similar sensors read at that very step. NaN if none did.</summary>
    private double Borrow(SimilarSensors similar, int step)
    {
        Estimate borrowed = similar.Borrow(other => new(data[other, step], Evidence.SameWeekday, Readings: 1));
        Borrowed = borrowed.Exists ? StepRange.Between(Borrowed.Count > 0 ? Borrowed.First : step, step) : Borrowed;
        return borrowed.Value;
    }

    private double Interpolated(StepRange gap, int step) =>
        double.Lerp(_series[gap.First - 1], _series[gap.End], (step - gap.First + 1.0) / (gap.Count + 1));

    /// <summary>Moves what the features explain from the errors to <paramref name="explained"/>. Busy hours weigh more, as in vehicles.</summary>
    private void Explain(IEnumerable<double[]> features, SensorPattern pattern, double[] errors, double[] explained)
    {
        double[][] whole =
        [
            .. features.Select(feature => Array.ConvertAll(feature, value => double.IsFinite(value) ? value : 0)),
        ];
        double[] weights = _all.Map(step => pattern.SizeAt(step) / pattern.Offset);
        double[] fitted = LocalRegression.Fit(whole, errors, weights, Math.Max(BlockDays * _day, 60));
        for (int step = 0; step < fitted.Length; step++)
        {
            errors[step] -= fitted[step];
            explained[step] += fitted[step];
        }
    }

    private IEnumerable<double[]> FromPeers(SensorPattern pattern)
    {
        yield return _all.Map(step => (pattern.Median[step] - pattern.Mean[step]) / pattern.SizeAt(step));

        // A peer that has a gap too stands at the mean of the others.
        float[][] peers = Array.ConvertAll(patterns.PeersOf(sensor), peer => patterns.Departures[peer]);
        double[] together = _all.Map(step => Statistics.Mean(peers.Select(peer => (double)peer[step])));
        int reach = data.Times.StepsIn(PeerReach);
        foreach (float[] peer in peers)
        {
            double[] departures = _all.Map(step => float.IsNaN(peer[step]) ? together[step] : peer[step]);
            yield return departures;
            yield return Around(departures, reach);
        }
    }

    private IEnumerable<double[]> FromDaysAround(SensorPattern pattern, double[] errors)
    {
        double[] sizes = _all.Map(step => double.IsNaN(errors[step]) ? double.NaN : pattern.SizeAt(step));
        double[] amounts = _all.Map(step => errors[step] * sizes[step]);
        double[] overDay = new double[_all.Count];
        foreach (CalendarDay day in patterns.Calendar.Days)
        {
            Range steps = day.Steps.First..day.Steps.End;
            overDay.AsSpan(steps).Fill(Statistics.Mean(amounts[steps]) / Statistics.Mean(sizes[steps]));
        }

        double[] overHours = Around(errors, data.Times.StepsIn(TimeSpan.FromHours(1)));
        return
        [
            .. HalfLivesInDays.SelectMany(halfLife => new[] { OnOtherDays(overDay, halfLife), OnOtherDays(overHours, halfLife) }),
        ];
    }

    private double[] Around(double[] values, int reach) =>
        new StepValues(_all, values).TrailingMeans(_all.Earlier(-reach), (2 * reach) + 1);

    /// <summary>The weighted mean at the same time on all other days. It fades toward 0 where the nearest of them is far.</summary>
    private double[] OnOtherDays(double[] values, double halfLife)
    {
        const double Fading = 0.1;
        double decay = Math.Pow(0.5, 1 / halfLife);
        var sums = new double[values.Length];
        var weights = new double[values.Length];
        foreach (int direction in (int[])[1, -1])
        {
            var running = new (double Sum, double Weight)[_day];
            for (int step = direction > 0 ? 0 : values.Length - 1; _all.Contains(step); step += direction)
            {
                ref (double Sum, double Weight) passed = ref running[step % _day];
                sums[step] += passed.Sum;
                weights[step] += passed.Weight;
                bool isKnown = double.IsFinite(values[step]);
                passed.Sum = decay * (passed.Sum + (isKnown ? values[step] : 0));
                passed.Weight = decay * (passed.Weight + (isKnown ? 1 : 0));
            }
        }

        return _all.Map(step => sums[step] / (weights[step] + Fading));
    }
}
