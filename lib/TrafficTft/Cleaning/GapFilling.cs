using System.Numerics;

namespace TrafficTft;

/// <summary>
/// The papers' ways to fill gaps. They use readings on both sides of a gap, so fill only what is known at a forecast's origin:
/// <c>data.Take(origin + 1)</c>. Models do so themselves, and no model needs filled data.
/// </summary>
public static class GapFilling
{
    private const int MostCarried = 3;

    /// <summary>
    /// As in the MIHDSAN paper: a single gap takes the mean of the adjacent steps, and a longer one the mean of the same time in the
    /// adjacent weeks. Where those are missing too, the last reading stands in, if it is at most a week old.
    /// </summary>
    public static TrafficData FillFromNeighbours(this TrafficData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return data.WithReadings(
            (sensor, step, _) => FromNeighbours(data.Readings[sensor], step, data.Steps - 1, data.Times.StepsPerWeek)
        );
    }

    /// <summary>As in the attention report: three steps forward, three steps backward, linear interpolation, and last the sensor's mean.</summary>
    public static TrafficData FillInStages(this TrafficData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        double[][] filled =
        [
            .. data.Readings.Select(series =>
            {
                double[] values = series.ToArray();
                InStages(values.AsSpan(), Statistics.Mean(values));
                return values;
            }),
        ];
        return data.WithReadings((sensor, step, _) => filled[sensor][step]);
    }

    /// <summary>The reading at a step, or its stand-in from the readings up to <paramref name="origin"/>.</summary>
    internal static double FromNeighbours(Series series, int step, int origin, int week)
    {
        double Known(int other) => other <= origin ? series[other] : double.NaN;
        return series[step] is var reading && !double.IsNaN(reading) ? reading
            : (Known(step - 1) + Known(step + 1)) / 2 is var between && !double.IsNaN(between) ? between
            : Statistics.Mean([Known(step - week), Known(step + week)]) is var weekly && !double.IsNaN(weekly) ? weekly
            : series.Latest(step, week);
    }

    internal static void InStages<TValue>(Span<TValue> values, TValue mean)
        where TValue : IFloatingPointIeee754<TValue>
    {
        for (int start = 0, end; start < values.Length; start = end + 1)
        {
            end = start;
            while (end < values.Length && TValue.IsNaN(values[end]))
            {
                end++;
            }

            // The gap is start..end. What the two carries leave of it is first..last.
            (bool hasLeft, bool hasRight) = (start > 0, end < values.Length);
            int first = hasLeft ? Math.Min(end, start + MostCarried) : start;
            int last = hasRight ? Math.Max(first, end - MostCarried) : end;
            for (int step = start; step < end; step++)
            {
                values[step] =
                    step < first ? values[start - 1]
                    : step >= last ? values[end]
                    : hasLeft && hasRight
                        ? TValue.Lerp(
                            values[start - 1],
                            values[end],
                            TValue.CreateChecked((step - first + 1.0) / (last - first + 1))
                        )
                    : mean;
            }
        }
    }
}
