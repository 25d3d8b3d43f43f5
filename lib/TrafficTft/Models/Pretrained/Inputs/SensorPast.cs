namespace TrafficTft;

/// <summary>How large a sensor's readings are, and how much they vary.</summary>
/// <param name="Size">Their mean.</param>
/// <param name="Unit">What departures are measured in: about half the mean change from one day to the next.</param>
/// <param name="Roughness">The mean change from step to step, of late.</param>
internal readonly record struct SensorScale(double Size, double Unit, double Roughness);

/// <summary>One sensor's readings, laid out for the pretrained network's inputs.</summary>
internal sealed class SensorPast
{
    private const int ScaleDays = 14;
    private const int RoughnessSteps = 24;

    /// <summary>The recent days, the weekdays before them, and the week before the earliest. Last year's are summed on demand.</summary>
    private const int SummedDays = LikeDays.RecentReach + 8;

    private readonly RunningSums _dailyChanges;
    private readonly int _day;

    /// <summary>For any origin among the first steps, from any thread.</summary>
    public SensorPast(Series series, int steps, int stepsPerDay)
        : this(series, new StepRange(0, steps), stepsPerDay, isBrief: false) { }

    private SensorPast(Series series, StepRange origins, int stepsPerDay, bool isBrief)
    {
        _day = stepsPerDay;
        Series = series;
        First = series.Take(origins.End).ObservedSteps().FirstOrDefault(-1);

        // A silent sensor is forecast from its last reading.
        int latest = origins.First;
        while (latest > Math.Max(0, First) && double.IsNaN(series[latest]))
        {
            latest--;
        }
        int scaleSteps = Math.Max(ScaleDays, RoughnessSteps / _day) * _day;
        StepRange steps = StepRange.Between(Math.Max(0, latest - (SummedDays * _day)), origins.End - 1);
        using var rented = new Rented(steps.Count);
        Span<double> values = rented.Values;
        series.CopyTo(steps.First, values);
        Readings = new(values, steps.First, isBrief) { Earlier = (series, Math.Max(7 * _day, RoughnessSteps + 1)) };

        int firstChange = Math.Max(steps.First, latest - scaleSteps);
        for (int index = values.Length - 1; index >= firstChange - steps.First; index--)
        {
            values[index] = index < _day ? double.NaN : Math.Abs(values[index] - values[index - _day]);
        }
        _dailyChanges = new(values[(firstChange - steps.First)..], firstChange, isBrief);
    }

    public Series Series { get; }

    public RunningSums Readings { get; }

    /// <summary>The step of the first reading; -1 if there is none.</summary>
    public int First { get; }

    /// <summary>For some origins alone, at a cost that does not follow the history. It serves one thread, until <see cref="Release"/>.</summary>
    public static SensorPast Briefly(Series series, StepRange origins, int stepsPerDay) =>
        new(series, origins, stepsPerDay, isBrief: true);

    public void Release()
    {
        Readings.Release();
        _dailyChanges.Release();
    }

    /// <summary>From the last two weeks of the steps from <paramref name="first"/> to an origin that has a reading.</summary>
    public SensorScale ScaleAt(int first, int origin)
    {
        int start = Math.Max(first, origin + 1 - (Math.Max(ScaleDays, RoughnessSteps / _day) * _day));
        double size = Math.Abs(Readings.Mean(start, origin, first));
        double roughness = RoughnessAt(first, origin);
        (double changes, int count) = _dailyChanges.Total(Math.Min(Math.Max(start, first + _day), origin + 1), origin);

        // Until two days can be compared, the changes from step to step stand in.
        double priorWeight = _day / 8.0;
        double prior = roughness + (0.1 * size);
        double change = count >= _day ? changes / count : (changes + (priorWeight * prior)) / (count + priorWeight);
        bool isConstant = count >= _day && changes == 0 && roughness == 0;
        return new(size, isConstant ? 0 : (0.5 * change) + (0.1 * roughness) + (0.01 * size), roughness);
    }

    private double RoughnessAt(int first, int origin)
    {
        double sum = 0;
        int count = 0;
        for (int step = Math.Max(first, origin - RoughnessSteps) + 1; step <= origin; step++)
        {
            double change = Math.Abs(Series[step] - Series[step - 1]);
            sum += double.IsFinite(change) ? change : 0;
            count += double.IsFinite(change) ? 1 : 0;
        }

        return sum / Math.Max(1, count);
    }
}
