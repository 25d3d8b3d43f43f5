namespace TrafficTft;

/// <summary>
/// Brings a joined table's rows to the readings' steps. Each row covers one of its own steps from its time on. An observed value is
/// therefore known only once that has ended, and goes to no step of the readings that ends sooner.
/// </summary>
internal sealed class JoinedTimes
{
    /// <summary>Of a known covariate, this much of the future is kept.</summary>
    private static readonly TimeSpan LongestFuture = TimeSpan.FromDays(400);

    private readonly RawTable _table;
    private readonly TimeAxis _axis;

    /// <summary>By row; null for one with no time.</summary>
    private readonly long?[] _starts;
    private readonly long _length;

    /// <summary>The starts of the readings' steps, as far as the rows reach.</summary>
    private readonly long[] _steps;
    private readonly bool _isInUtc;

    public JoinedTimes(RawTable table, TimeColumns time, TimeAxis axis, DateOrder? given, ReadingLog log)
    {
        _table = table;
        _axis = axis;
        FieldOrder order = DateOrders.Settle(
            from stamp in time.Stamps.Index()
            where stamp.Item is not null
            select (
                stamp.Item,
                (Func<string, BadInputException>)(message => table.Error(time.Moments.FirstRows[stamp.Index], message))
            ),
            given,
            log
        );
        bool hasOffsets = time.Stamps.All(stamp => stamp is null or { Offset: not null });
        BadInputException.ThrowUnless(
            !hasOffsets || axis.Offsets is not null || axis.StepsPerDay == 1,
            $"{table.Source}: its times have offsets from UTC, and the readings' times have none, so the two cannot be matched. Give --time-zone."
        );
        _isInUtc = hasOffsets && axis.Offsets is not null;
        long?[] moments =
        [
            .. time.Stamps.Select(stamp =>
                stamp is { Date: not null }
                && stamp.Day(order) is { Year: >= ReadingLimits.FirstYear and <= ReadingLimits.LastYear } day
                    ? (day + (stamp.Clock ?? default) - (_isInUtc ? stamp.Offset!.Value : default)).Ticks
                    : default(long?)
            ),
        ];
        long[] distinct = [.. moments.OfType<long>().Distinct().Order()];
        BadInputException.ThrowUnless(
            distinct.Length > 0,
            $"{table.Source}: no row has a date. Give a file with a column of times."
        );
        long[] gaps = [.. distinct.Zip(distinct.Skip(1), (earlier, later) => later - earlier).Order()];

        // Reports may come at odd times, so the step is their usual distance and need not divide a day. Dates alone are days.
        _length =
            !time.HasClock && time.Stamps.All(stamp => stamp?.Clock is null) ? TimeSpan.TicksPerDay
            : gaps.Length == 0 ? axis.Step.Ticks
            : gaps[(gaps.Length - 1) / 2];
        _starts = Array.ConvertAll(time.Moments.Groups, moment => moments[moment] - (time.AreEnds ? _length : 0));

        var future = new TimeSpan(
            Math.Clamp(distinct[^1] + _length - axis[axis.Count - 1].Ticks + TimeSpan.TicksPerDay, 0, LongestFuture.Ticks)
        );
        DateTime[] times = axis.Over(new StepRange(0, axis.Count + (int)(future / axis.Step)));
        _steps = [.. times.Select((start, step) => start.Ticks - (_isInUtc ? OffsetOf(start, step).Ticks : 0))];
    }

    /// <summary>Shorter rows are averaged, or of categories the last counts. A longer one holds for each step that it may serve.</summary>
    public Series SeriesOf(int[] rows, Func<int, double> valueAt, CovariateRole role, bool areCategories)
    {
        (long Start, double Value)[] own = Distinct(rows, valueAt);
        long[] starts = Array.ConvertAll(own, row => row.Start);
        int Before(long time) => Array.BinarySearch(starts, time) is var place && place >= 0 ? place : ~place;

        double ValueAt(int step)
        {
            long start = _steps[step];
            long end = start + _axis.Step.Ticks;

            // The rows that end within an observed step, or else the latest to have ended; the rows that overlap a known one.
            (long from, long to) =
                role == CovariateRole.Observed
                    ? (end - Math.Max(_axis.Step.Ticks, _length) - _length + 1, end - _length + 1)
                    : (start - _length + 1, end);
            ReadOnlySpan<(long Start, double Value)> found = own.AsSpan(Before(from)..Before(to));
            return found.IsEmpty ? double.NaN
                : areCategories ? found[^1].Value
                : found.ToArray().Average(row => row.Value);
        }

        return Series.Of(role == CovariateRole.Observed ? _axis.Count : _steps.Length, ValueAt);
    }

    private TimeSpan OffsetOf(DateTime local, int step) =>
        step < _axis.Count
            ? _axis.OffsetAt(step)!.Value
            : _axis.Zone?.FirstOffsetAt(local) ?? _axis.OffsetAt(_axis.Count - 1)!.Value;

    /// <summary>In order of time. Of rows that share one, the last counts, as the hour that autumn repeats or a newer forecast does.</summary>
    private (long Start, double Value)[] Distinct(int[] rows, Func<int, double> valueAt)
    {
        int[] filled = Array.FindAll(rows, row => !double.IsNaN(valueAt(row)));
        if (Array.FindIndex(filled, row => _starts[row] is null) is >= 0 and int undated)
        {
            throw _table.Error(filled[undated], "the row has values and no valid time. Correct it or remove it.");
        }

        IGrouping<long, int>[] byTime = [.. filled.GroupBy(row => _starts[row]!.Value).OrderBy(time => time.Key)];
        IGrouping<long, int>[] contradicting = Array.FindAll(byTime, time => time.DistinctBy(valueAt).Count() > 1);
        return contradicting.Length > 2 && 4 * contradicting.Length > byTime.Length
            ? throw _table.Error(
                contradicting[0].Last(),
                "times repeat with different values, and no column holds the readings' sensors. Keep one weather station, or name a sensor in each row."
            )
            : Array.ConvertAll(byTime, time => (time.Key, valueAt(time.Last())));
    }
}
