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

    private readonly RunningSums _dailyChanges;
    private readonly int _day;

    public SensorPast(Series series, int steps, int stepsPerDay)
    {
        double[] values = series.Over(new StepRange(0, steps));
        _day = stepsPerDay;
        Series = series;
        Readings = new(values);
        First = Array.FindIndex(values, double.IsFinite);
        for (int step = steps - 1; step >= 0; step--)
        {
            values[step] = step < _day ? double.NaN : Math.Abs(values[step] - values[step - _day]);
        }

        _dailyChanges = new(values);
    }

    public Series Series { get; }

    public RunningSums Readings { get; }

    /// <summary>The step of the first reading; -1 if there is none.</summary>
    public int First { get; }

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
