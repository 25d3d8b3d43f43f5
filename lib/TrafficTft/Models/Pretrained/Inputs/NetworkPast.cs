using System.Numerics;
using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>How busy all sensors were: at each step, the mean of their readings, each over its own level of the four weeks before.</summary>
/// <param name="Index">That mean, times <see cref="One"/>.</param>
/// <param name="Sensors">How many sensors it rests on, on each day of the calendar.</param>
internal sealed record NetworkPast(RunningSums Index, int[] Sensors)
{
    /// <summary>Whole numbers add up alike in any order, so neither the sensors' order nor the steps asked for change the index.</summary>
    public const double One = 1 << 20;

    private const int LevelDays = 28;

    /// <summary>One wild counter cannot pull the index far.</summary>
    private const double MostRatio = 6;

    /// <summary>The sensors are shared among the cores in at most so many parts.</summary>
    private const int Parts = 8;

    public static NetworkPast Of(IReadOnlyList<Series> readings, DayCalendar calendar, StepRange steps)
    {
        Series[][] parts = [.. readings.Chunk(Math.Max(16, (readings.Count / Parts) + 1))];
        Tally[] tallies = Cores.Map(parts.Length, part => TallyOf(parts[part], calendar, steps));
        (double[] totals, double[] counts, int[] sensors) = tallies[0];
        foreach (Tally other in tallies.Skip(1))
        {
            TensorPrimitives.Add(totals, other.Totals, totals);
            TensorPrimitives.Add(counts, other.Counts, counts);
            TensorPrimitives.Add<int>(sensors, other.Sensors, sensors);
        }

        for (int step = 0; step < totals.Length; step++)
        {
            totals[step] = Math.Round(totals[step] / counts[step]);
        }
        return new(new(totals, steps.First), sensors);
    }

    private static Tally TallyOf(Series[] readings, DayCalendar calendar, StepRange steps)
    {
        var tally = new Tally(new double[steps.Count], new double[steps.Count], new int[calendar.Days.Count]);
        int firstDay = calendar.DayOf(steps.First).Index;
        int lastDay = calendar.DayOf(steps.End - 1).Index;
        var byDay = new (double Sum, int Count)[lastDay + 1];
        var room = new double[calendar.Days.Max(day => day.Steps.Count)];
        foreach (Series series in readings)
        {
            for (int day = Math.Max(0, firstDay - LevelDays); day <= lastDay; day++)
            {
                StepRange own = calendar.Days[day].Steps;
                Span<double> values = room.AsSpan(0, own.Count);
                series.CopyTo(own.First, values);
                byDay[day] = TotalOf(values);
                double level = day < firstDay ? 0 : LevelOf(byDay.AsSpan(Math.Max(0, day - LevelDays)..day), calendar.Slots);
                if (level > 0)
                {
                    tally.Sensors[day]++;
                    StepRange asked = own.Within(steps);
                    int place = asked.First - steps.First;
                    Add(
                        values.Slice(asked.First - own.First, asked.Count),
                        1 / level,
                        tally.Totals.AsSpan(place),
                        tally.Counts.AsSpan(place)
                    );
                }
            }
        }
        return tally;
    }

    private static (double Sum, int Count) TotalOf(ReadOnlySpan<double> values)
    {
        // Most days have no gap.
        double whole = TensorPrimitives.SumOfMagnitudes(values);
        if (double.IsFinite(whole))
        {
            return (whole, values.Length);
        }

        double sum = 0;
        int count = 0;
        foreach (double value in values)
        {
            sum += double.IsFinite(value) ? Math.Abs(value) : 0;
            count += double.IsFinite(value) ? 1 : 0;
        }

        return (sum, count);
    }

    /// <summary>0 with under half a day of readings.</summary>
    private static double LevelOf(ReadOnlySpan<(double Sum, int Count)> days, int stepsPerDay)
    {
        double sum = 0;
        int count = 0;
        foreach ((double daySum, int dayCount) in days)
        {
            sum += daySum;
            count += dayCount;
        }

        return 2 * count > stepsPerDay ? sum / count : 0;
    }

    private static void Add(ReadOnlySpan<double> values, double scale, Span<double> totals, Span<double> counts)
    {
        int step = 0;
        for (; step + Vector<double>.Count <= values.Length; step += Vector<double>.Count)
        {
            var read = new Vector<double>(values[step..]);
            Vector<double> isRead = Vector.IsFinite(read);
            Vector<double> ratios = Vector.Round(One * Vector.ClampNative(read * scale, Vector<double>.Zero, new(MostRatio)));
            (new Vector<double>(totals[step..]) + (ratios & isRead)).CopyTo(totals[step..]);
            (new Vector<double>(counts[step..]) + (Vector<double>.One & isRead)).CopyTo(counts[step..]);
        }
        for (; step < values.Length; step++)
        {
            if (double.IsFinite(values[step]))
            {
                totals[step] += Math.Round(One * Math.Clamp(values[step] * scale, 0, MostRatio));
                counts[step]++;
            }
        }
    }

    private sealed record Tally(double[] Totals, double[] Counts, int[] Sensors);
}
