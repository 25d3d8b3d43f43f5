using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>What one sensor's other days say of each step. A step's own day is left out, as it would be in a gap.</summary>
/// <param name="Mean">Over like days on both sides, weighted toward the same weekday and nearby days. NaN if no day of its kind has that time.</param>
/// <param name="Median">Of the same weekday alone, which odd days cannot move.</param>
/// <param name="Offset">Added to the mean where a departure is measured, so that quiet hours do not depart without bound.</param>
internal sealed record SensorPattern(double[] Mean, double[] Median, double Offset)
{
    public double SizeAt(int step) => Math.Abs(Mean[step]) + Offset;
}

/// <summary>Every sensor's departures from its own pattern, and which other sensors depart alike.</summary>
internal sealed class Patterns
{
    private const int ReachDays = 42;

    /// <summary>A day's weight halves over this many days.</summary>
    private const double HalfLifeDays = 14;

    /// <summary>The weight of another working day, or rest day, beside the same weekday's.</summary>
    private const double LikeDay = 0.1;

    private const int MostPeers = 8;
    private const int MostComparedSteps = 8000;
    private const double LeastCorrelation = 0.05;

    private readonly TrafficData _data;
    private readonly DayCalendar _calendar;

    /// <summary>By sensor: some departures, centred and of length 1, so that a dot product is a correlation.</summary>
    private readonly float[][] _samples;

    public Patterns(TrafficData data, CancellationToken cancellation)
    {
        _data = data;
        _calendar = new(data.Times, new StepRange(0, data.Steps), data.Holidays ?? LearnedHolidays.Of(data, cancellation));
        Departures = Cores.Map(data.Sensors.Count, DeparturesOf, cancellation);
        int[] compared = Statistics.Thinned([.. Enumerable.Range(0, data.Steps)], MostComparedSteps);
        _samples = Array.ConvertAll(Departures, departures => Normalised(Array.ConvertAll(compared, step => departures[step])));
    }

    public DayCalendar Calendar => _calendar;

    /// <summary>By sensor and step: (reading - mean) / size, squashed to within 2. NaN in a gap.</summary>
    public float[][] Departures { get; }

    /// <summary>The sensors that correlate best with one, the best first.</summary>
    public int[] PeersOf(int sensor) =>
        [
            .. _samples
                .Select((other, index) => (Index: index, Correlation: TensorPrimitives.Dot(_samples[sensor], other)))
                .Where(other => other.Index != sensor && other.Correlation > LeastCorrelation)
                .OrderByDescending(other => other.Correlation)
                .Take(MostPeers)
                .Select(other => other.Index),
        ];

    public SensorPattern Of(int sensor)
    {
        Series series = _data.Readings[sensor];
        var table = new DayTable(series, _calendar);
        double[][] byDay = [.. _calendar.Days.Select(table.Row)];
        var medians = new double[_calendar.Slots];
        var counts = new double[_calendar.Slots];
        var all = new StepRange(0, _data.Steps);
        double offset = 0.1 * Statistics.Mean(series.Observed().Select(Math.Abs));
        var pattern = new SensorPattern(new double[all.Count], new double[all.Count], offset > 0 ? offset : 1);
        foreach (CalendarDay day in _calendar.Days)
        {
            CalendarDay[] near = [.. _calendar.Around(day, ReachDays, ReachDays).Where(other => other.Index != day.Index)];
            double[] means = Means(day, near, byDay);
            day.Write(means, 1, all, pattern.Mean);
            table.Medians([.. near.Where(other => other.Weekday == day.Weekday)], medians, counts);
            day.Write([.. medians.Zip(means, (median, mean) => double.IsNaN(median) ? mean : median)], 1, all, pattern.Median);
        }

        return pattern;
    }

    private static float[] Normalised(float[] values)
    {
        float mean = (float)Statistics.Mean(values.Select(value => (double)value));
        float[] centred = Array.ConvertAll(values, value => float.IsNaN(value) ? 0 : value - mean);
        TensorPrimitives.Divide(centred, Math.Max(TensorPrimitives.Norm(centred), 1e-9f), centred);
        return centred;
    }

    private double[] Means(CalendarDay day, CalendarDay[] near, double[][] byDay)
    {
        var sums = new double[_calendar.Slots];
        var weights = new double[_calendar.Slots];
        var hasEvidence = new bool[_calendar.Slots];
        foreach (CalendarDay other in near.Where(other => other.IsRestDay == day.IsRestDay))
        {
            double weight =
                (other.Weekday == day.Weekday ? 1 : LikeDay) * Math.Pow(0.5, Math.Abs(other.Index - day.Index) / HalfLifeDays);
            double[] readings = byDay[other.Index];
            bool isSameKind = other.Kind == day.Kind;
            for (int slot = 0; slot < sums.Length; slot++)
            {
                if (!double.IsNaN(readings[slot]))
                {
                    sums[slot] += weight * readings[slot];
                    weights[slot] += weight;
                    hasEvidence[slot] |= isSameKind;
                }
            }
        }

        return [.. sums.Select((sum, slot) => hasEvidence[slot] ? sum / weights[slot] : double.NaN)];
    }

    private float[] DeparturesOf(int sensor)
    {
        SensorPattern pattern = Of(sensor);
        return
        [
            .. pattern.Mean.Select(
                (mean, step) => (float)MovingUsual.Squash((_data[sensor, step] - mean) / pattern.SizeAt(step), limit: 2)
            ),
        ];
    }
}
