namespace TrafficTft;

/// <summary>One message or file of a feed, in any format that <see cref="TrafficFiles"/> reads, down to a single row.</summary>
internal sealed class FeedTable
{
    /// <summary>What a whole export may be faulted for, and a few rows of one may not.</summary>
    private static readonly Finding[] OfWholeExports =
    [
        Finding.MissingReadings,
        Finding.LeftOut,
        Finding.NotLikeTraffic,
        Finding.IdleOption,
    ];

    private readonly FeedSieve _sieve;
    private readonly TimeZoneInfo? _zone;

    private FeedTable(TrafficData? data, FeedSieve sieve, TimeZoneInfo? zone)
    {
        Data = data;
        _sieve = sieve;
        _zone = zone;
    }

    /// <summary>Null if no reading is left.</summary>
    public TrafficData? Data { get; }

    public Refusals Refused => _sieve.Refused;

    /// <summary>Null where neither the feed nor this table shows it.</summary>
    public TimeSpan? Step => _sieve.Step;

    public FeedColumns? Columns => _sieve.Columns;

    public IEnumerable<Diagnostic> Diagnostics =>
        Data?.Diagnostics.Where(found => found.Finding != Finding.NegativeReadings || Data.Quantity == Quantity.Other)
            .Where(found => Data.Steps > Data.Times.StepsPerDay || !OfWholeExports.Contains(found.Finding))
        ?? [];

    /// <param name="file">Its source names it in messages.</param>
    /// <param name="options">With the feed's sensors and quantity, once they are known.</param>
    /// <param name="clock">The feed's.</param>
    /// <param name="columns">From the last table.</param>
    /// <param name="now">No reading may be later.</param>
    /// <exception cref="BadInputException">The table as a whole cannot be read.</exception>
    public static FeedTable Read(InputFile file, ReadOptions options, FeedClock clock, FeedColumns? columns, DateTimeOffset now)
    {
        var sieve = new FeedSieve(clock, columns, now);
        options = options with { Feed = sieve, TimeZone = clock.Zone?.Id, Step = clock.Step };
        TrafficData data;
        try
        {
            data = TrafficFiles.ReadFiles(file.Source, found => found.Opened(file), options, default);
        }
        catch (BadInputException error) when (error.HoldsNoReadings && sieve.HasSifted)
        {
            return new(null, sieve, clock.Zone);
        }

        BadInputException.ThrowUnless(
            options.Quantity is not { } fed || data.IsQuantityGuessed || !data.Quantity.Contradicts(fed),
            $"{file.Source} holds {data.Quantity.Kind()}, and the feed has {options.Quantity?.Kind()}. Send them to a server of their own."
        );
        return new(data, sieve, clock.Zone);
    }

    /// <summary>Where a file's one column says only "count", the file's name tells whose it is, apart from any date in it.</summary>
    public FeedTable NamedAfter(string path, IReadOnlySet<string> known)
    {
        string place = DatesInText.Without(Path.GetFileNameWithoutExtension(path));
        bool isUnnamed = Data?.Sensors is [var only] && ColumnNames.IsPlainMeasure(only) && !known.Contains(only);
        return isUnnamed && place.Length > 0 ? new(Data!.Remade(Data.Times, [place], [Data.Readings[0]]), _sieve, _zone) : this;
    }

    /// <summary>
    /// The other moment that a step's local time may mean, in the hour that the clocks repeat. It is null unless the table leaves
    /// that open for a sensor.
    /// </summary>
    public Moment? SecondPassOf(int sensor, int step)
    {
        TimeAxis times = Data!.Times;
        if (_sieve.HasOwnOffsets || times.Offsets is null || _zone?.OffsetsAt(times[step]) is not [var first, var second])
        {
            return null;
        }

        bool isGiven = !double.IsNaN(Data[sensor, step + times.StepsIn(first - second)]);
        return times.OffsetAt(step) == first && !isGiven ? new(times[step], second) : null;
    }
}
