namespace TrafficTft;

/// <summary>A value whose crossing has a chance: a number in the data's unit, or a share of what each sensor reaches.</summary>
/// <param name="Value">The number, or the share, such as 0.6.</param>
/// <param name="IsShare">
/// Whether it is a share of the sensor's free-flow speed, the 85th percentile of its speeds, or else of its usual peak, the median
/// of its days' highest readings. Both are from before the origin's week, and the peak from the last year alone.
/// </param>
public sealed record Threshold(double Value, bool IsShare = false);

/// <summary>One threshold, for each sensor and origin of some data. It is the same for every model.</summary>
internal sealed class Thresholds
{
    private const double FreeFlowLevel = 0.85;
    private const int Weeks = 52;

    /// <summary>A percentile is settled long before so many readings.</summary>
    private const int MostReadings = 10_007;

    private readonly TrafficData _data;
    private readonly Threshold _threshold;
    private readonly System.Collections.Concurrent.ConcurrentDictionary<(int Sensor, int End), double> _references = new();

    private Thresholds(TrafficData data, Threshold threshold, bool isAbove)
    {
        _data = data.OutsideEvents();
        _threshold = threshold;
        IsAbove = isAbove;
    }

    public bool IsAbove { get; }

    /// <summary>Null unless a chance is asked for.</summary>
    /// <exception cref="BadInputException">It is asked for on both sides, or of totals, or the threshold is no number.</exception>
    public static Thresholds? Of(TrafficData data, ForecastOptions options)
    {
        if ((options.Above ?? options.Below) is not { } threshold)
        {
            return null;
        }

        BadInputException.ThrowUnless(
            options.Above is null || options.Below is null,
            "A forecast has one chance. Give --above or --below, and not both."
        );
        BadInputException.ThrowUnless(
            !options.AsksForTotals,
            "A chance is given for single steps and sensors. Leave out --per and --groups."
        );
        BadInputException.ThrowUnless(
            double.IsFinite(threshold.Value) && (!threshold.IsShare || threshold.Value > 0),
            "A threshold must be a number, or a share above zero such as 60%."
        );
        return new(data, threshold, isAbove: options.Above is not null);
    }

    /// <summary>NaN for a share at a sensor that has no reading yet.</summary>
    public double At(int sensor, int origin)
    {
        if (!_threshold.IsShare)
        {
            return _threshold.Value;
        }

        // It is worked out once a week, and at every origin only for a sensor that is younger than that.
        DateTime time = _data.Times[origin];
        int weekStart = Math.Min(origin, _data.Times.StepAt(time.Date.AddDays(-(int)time.DayOfWeek)));
        bool hasWeek = !double.IsNaN(
            _data.Readings[sensor].Latest(weekStart - _data.Times.StepsPerWeek, (Weeks - 1) * _data.Times.StepsPerWeek)
        );
        return _threshold.Value
            * (hasWeek ? _references.GetOrAdd((sensor, weekStart), ReferenceOf) : ReferenceOf((sensor, origin + 1)));
    }

    /// <summary>1 if a reading lies beyond the threshold, 0 if not, and NaN if either is missing.</summary>
    public double Outcome(double reading, double threshold) =>
        double.IsNaN(reading + threshold) ? double.NaN
        : (IsAbove ? reading > threshold : reading < threshold) ? 1
        : 0;

    /// <summary>Such as "below 60% of the free-flow speed".</summary>
    public override string ToString() =>
        (IsAbove ? "above " : "below ")
        + (
            _threshold.IsShare
                ? $"{Words.Amount(100 * _threshold.Value)}% of the {(_data.Quantity == Quantity.Speed ? "free-flow speed" : "usual peak")}"
                : Csv.Number(_threshold.Value)
        );

    private double ReferenceOf((int Sensor, int End) before)
    {
        // Traffic grows over the years, and a road's free-flow speed stays.
        int first = _data.Quantity == Quantity.Speed ? 0 : Math.Max(0, before.End - (Weeks * _data.Times.StepsPerWeek));
        double[] readings = _data.Readings[before.Sensor].Over(new StepRange(first, before.End - first));
        Array.Reverse(readings);
        return _data.Quantity == Quantity.Speed
            ? Statistics.Quantile(Statistics.Thinned(Array.FindAll(readings, double.IsFinite), MostReadings), FreeFlowLevel)
            : Statistics.Median(readings.Chunk(_data.Times.StepsPerDay).Select(day => day.Aggregate(double.MaxNumber)));
    }
}
