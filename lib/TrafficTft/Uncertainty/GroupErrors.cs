namespace TrafficTft;

/// <summary>How a group's totals erred in the replays. Each replay is totalled first, so errors that move together stay together.</summary>
internal sealed class GroupErrors
{
    /// <summary>Where replays are too few, any two errors are taken to correlate this much.</summary>
    private const double AssumedCorrelation = 0.3;

    /// <summary>A replay counts if it has at least this share of its readings.</summary>
    private const double LeastObserved = 0.5;

    /// <summary>So that the 10-90% band aims at a coverage of 90% at most.</summary>
    private const double MostGrowth = 0.125;

    private readonly int _members;

    /// <summary>By replay, the running sums over the steps ahead.</summary>
    private readonly (double Error, double Scale, int Count)[][] _sums;

    public GroupErrors(TrackRecord[] records, int horizon)
    {
        _members = records.Length;
        _sums = [.. records[0].Replays.Select((_, replay) => RunningSums(records, replay, horizon))];
    }

    /// <summary>
    /// The quantiles of the error over some steps ahead, in sums of those steps' scales. Null if there are too few replays.
    /// </summary>
    public double[]? Quantiles(StepRange ahead, double[] levels)
    {
        double ErrorOf((double Error, double Scale, int Count)[] sums)
        {
            double error = sums[ahead.End].Error - sums[ahead.First].Error;
            double scale = sums[ahead.End].Scale - sums[ahead.First].Scale;
            int count = sums[ahead.End].Count - sums[ahead.First].Count;
            return count < LeastObserved * _members * ahead.Count ? double.NaN
                : scale > 0 ? error / scale
                : 0;
        }

        double[] errors = [.. _sums.Select(ErrorOf).Where(error => !double.IsNaN(error))];
        if (errors.Length < Outlook.LeastReplays)
        {
            return null;
        }

        // As in calibration, errors that last for t days count for n / t, and the coverage that is aimed at grows by (t - 1) / n.
        double lasting = 2 * Statistics.Autocorrelation(errors).Skip(1).TakeWhile(correlation => correlation > 0).Sum();
        double growth = Math.Min(MostGrowth, lasting / errors.Length);
        Array.Sort(errors);
        return Array.ConvertAll(levels, level => QuantileOf(errors, Widened(level, growth)));
    }

    /// <summary>A scale is about a band's width, so a single value's 90% quantile lies half of it above the mean.</summary>
    public double[] AssumedQuantiles(StepRange ahead, double[] levels)
    {
        double together = Math.Sqrt(AssumedCorrelation + ((1 - AssumedCorrelation) / (_members * ahead.Count)));
        return Array.ConvertAll(levels, level => together * Tails.Assumed(level) / 2);
    }

    /// <summary>A level moves away from 0.5 by a share of its distance. Beyond the 10-90% band, the tail shrinks as that band's does.</summary>
    private static double Widened(double level, double growth)
    {
        double tail = Math.Min(level, 1 - level);
        return level + (Math.Sign(level - 0.5) * growth * Math.Min(0.5 - tail, 4 * tail));
    }

    /// <summary>Past the last level that has two errors beyond it, the assumed tail goes on.</summary>
    private static double QuantileOf(double[] errors, double level)
    {
        double least = Math.Min(0.1, 2.0 / (errors.Length + 1));
        double seen = Math.Clamp(level, least, 1 - least);
        double median = Tails.Quantile(errors, 0.5);
        double further = seen == level ? 1 : Tails.Assumed(level) / Tails.Assumed(seen);
        return median + (further * (Tails.Quantile(errors, seen) - median));
    }

    private static (double Error, double Scale, int Count)[] RunningSums(TrackRecord[] records, int replay, int horizon)
    {
        var sums = new (double Error, double Scale, int Count)[horizon + 1];
        for (int ahead = 0; ahead < horizon; ahead++)
        {
            sums[ahead + 1] = sums[ahead];
            foreach (TrackRecord record in records)
            {
                (int step, Band band, double actual) = record.Replays[replay][ahead];
                if (!double.IsNaN(actual))
                {
                    sums[ahead + 1].Error += actual - record.MeanOf(band, step);
                    sums[ahead + 1].Scale += record.ScaleOf(band, step);
                    sums[ahead + 1].Count++;
                }
            }
        }

        return sums;
    }
}
