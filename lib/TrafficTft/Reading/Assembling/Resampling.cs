using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Brings readings to a longer step. Counts are added and the rest averaged, and an interval with a gap is missing.</summary>
internal static class Resampling
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    /// <summary>Steps up to this long run evenly through a clock change, and still start on the hour.</summary>
    private static readonly TimeSpan ClockShift = TimeSpan.FromHours(1);

    /// <summary>Shares of a whole total add up to it only within rounding.</summary>
    private const int SpreadDigits = 6;

    public static TrafficData To(TrafficData data, TimeSpan step, ReadingLog log)
    {
        TimeAxis times = data.Times;
        if (step == times.Step)
        {
            return data;
        }

        BadInputException.ThrowUnless(
            step > times.Step && step.Ticks % times.Step.Ticks == 0 && Day.Ticks % step.Ticks == 0,
            $"--resample {Words.Duration(step)} does not suit steps of {Words.Duration(times.Step)}. Give a multiple of them that divides a day, such as 1h or 1d."
        );
        int known = data
            .Covariates.Where(column => column.Role == CovariateRole.Known)
            .SelectMany(column => column.Series)
            .Select(series => series.Length)
            .Append(data.Steps)
            .Max();
        Interval[] intervals = WholeIntervals(times, known, step);
        Interval[] past = [.. intervals.Where(interval => interval.Steps.End <= data.Steps)];
        BadInputException.ThrowUnless(
            past.Length > 0,
            $"{data.Name} holds no whole interval of {Words.Duration(step)}. Give more data, or a shorter --resample."
        );

        bool adds = data.Quantity == Quantity.Count;
        string done =
            $"Resampled: readings were {(adds ? "added up" : "averaged")} from steps of {Words.Duration(times.Step)} to {Words.Duration(step)}.";
        if (data.Quantity == Quantity.Other)
        {
            log.Warn(Finding.DoubtfulQuantity, $"{done} If they are counts, give {Setting.QuantityOf(nameof(Quantity.Count))}.");
        }
        else
        {
            log.Note(done);
        }

        bool keepsOffsets = times.Offsets is not null && step < Day;
        var axis = new TimeAxis([.. past.Select(interval => interval.Start)], step, times.Days)
        {
            Offsets = keepsOffsets ? [.. past.Select(interval => interval.Offset!.Value)] : null,
            Zone = keepsOffsets ? times.Zone : null,
            KeepsLocalClock = step > ClockShift,
        };
        int[] starts = [.. past.Select(interval => interval.Steps.First)];

        // A reading over a longer step counts where it lies within one interval.
        double ShareOf(StepRange longer, double reading) =>
            Statistics.CountUpTo(starts, longer.First) != Statistics.CountUpTo(starts, longer.End - 1) ? double.NaN
            : adds ? reading / longer.Count
            : reading;
        Series Combined(int sensor)
        {
            Series series = LongerSteps.Spread(data.Readings[sensor], LongerSteps.In(data, sensor), ShareOf);
            double Sum(StepRange steps) => TensorPrimitives.Sum<double>(series.Over(steps));
            bool isSpread = series != data.Readings[sensor];
            return Series.Of(past.Length, index => !adds ? Sum(past[index].Steps) / past[index].Steps.Count
                : isSpread ? Math.Round(Sum(past[index].Steps), SpreadDigits)
                : Sum(past[index].Steps));
        }

        return data.Remade(axis, data.Sensors, Cores.Map(data.Sensors.Count, Combined)) with
        {
            Links = data.Links,
            Conflicts = data.Conflicts,
            Covariates =
            [
                .. data.Covariates.Select(column => Resampled(column, column.Role == CovariateRole.Known ? intervals : past)),
            ],
        };
    }

    /// <summary>Numbers are averaged, and a category is the interval's first.</summary>
    private static Covariate Resampled(Covariate column, Interval[] intervals)
    {
        double ValueOf(double[] values) =>
            column.Categories is null ? Statistics.Mean(values) : values.FirstOrDefault(double.IsFinite, double.NaN);
        return column.Role == CovariateRole.Static
            ? column
            : new(
                column.Name,
                column.Role,
                [
                    .. column.Series.Select(series =>
                        Series.Of(intervals.Length, index => ValueOf(series.Over(intervals[index].Steps)))
                    ),
                ],
                column.Categories
            );
    }

    /// <summary>Intervals follow the local clock, so one that holds a clock change is longer or shorter than the others.</summary>
    private static Interval[] WholeIntervals(TimeAxis times, int steps, TimeSpan length)
    {
        TimeAxis axis = times.Extended(steps - times.Count);
        DateTime OnClock(int step) =>
            length > ClockShift ? axis[step] : axis[step] + ((axis.OffsetAt(0) - axis.OffsetAt(step)) ?? default);
        long Into(int step) => OnClock(step).Ticks % length.Ticks;

        // An interval whose start the clocks skip keeps the offset from before the change.
        TimeSpan? OffsetOf(int first) => axis.OffsetAt(Into(first) < times.Step.Ticks ? first : first - 1);
        return
        [
            .. from step in Enumerable.Range(0, steps)
            group step by OnClock(step).Ticks / length.Ticks into own
            let first = own.First()
            let last = own.Last()
            where
                (first > 0 || Into(first) < times.Step.Ticks)
                && (last < steps - 1 || Into(last) + times.Step.Ticks >= length.Ticks)
            select new Interval(axis[first].AddTicks(-Into(first)), OffsetOf(first), StepRange.Between(first, last)),
        ];
    }

    private sealed record Interval(DateTime Start, TimeSpan? Offset, StepRange Steps);
}
