namespace TrafficTft.Server;

/// <summary>Takes tables of readings, one at a time, and knows how far the feed has come.</summary>
internal sealed class Intake
{
    private const int StaleSteps = 3;

    private readonly Lock _gate = new();
    private readonly FeedFront _front = new();
    private readonly Database _database;
    private readonly ServerOptions _options;
    private readonly Changes _changes;
    private readonly ReadOptions _reading;
    private volatile Dictionary<string, int> _ids;
    private volatile FeedState _feed;

    /// <exception cref="BadInputException">The flags or the model contradict what the folder holds.</exception>
    public Intake(Database database, ServerOptions options, TrainedModel? model, Changes changes)
    {
        _database = database;
        _options = options;
        _changes = changes;
        _reading = FeedSettings.ReadingOf(options.Reading, model);
        _feed = FeedSettings.Merged(database.Read(sql => sql.Feed()), options.Reading, model);
        _ids = database.Read(sql => sql.Sensors()).Index().ToDictionary(sensor => sensor.Item, sensor => sensor.Index);
        if (_feed.Sample is not null)
        {
            database.Write(sql => sql.Set(FeedState.Name, _feed));
        }
    }

    public FeedState Feed => _feed;

    public IReadOnlyDictionary<string, int> Sensors => _ids;

    /// <summary>The readings since the server started.</summary>
    public long Taken { get; private set; }

    public long Refused { get; private set; }

    public TimeSpan? StaleAfter => _options.StaleAfter ?? StaleSteps * _feed.Step;

    /// <summary>Whether the feed has stood still for too long.</summary>
    public bool HasStopped => DateTimeOffset.UtcNow - _feed.MovedAt > StaleAfter;

    /// <summary>The alert that says so.</summary>
    public DatedAlert Outage()
    {
        FeedState feed = _feed;
        Moment After(int steps) => feed.ToClock().After(feed.Front!.Value, steps);
        int steps = (int)Math.Clamp(StaleAfter!.Value / feed.Step!.Value, 1, short.MaxValue);
        return new("", AlertKind.Silent, After(1), After(steps), Ended: null, double.NaN, double.NaN);
    }

    /// <summary>Stores all of a table's usable readings, or none.</summary>
    /// <param name="file">The table.</param>
    /// <param name="watchedPath">Its own path, if it came from the watched folder.</param>
    /// <param name="alongside">Runs in the same transaction.</param>
    /// <exception cref="BadInputException">The table as a whole cannot be used.</exception>
    public (Receipt Receipt, Change? Change) Take(
        InputFile file,
        string? watchedPath = null,
        Action<Transaction>? alongside = null
    )
    {
        lock (_gate)
        {
            HashSet<string> known = [.. _reading.KnownSensors, .. _ids.Keys];
            ReadOptions reading = _reading with
            {
                KnownSensors = known,
                Quantity = _feed.Quantity,
                IsQuantityRemembered = _feed.Quantity is not null && _reading.Quantity is null,
            };
            var table = FeedTable.Read(file, reading, _feed.ToClock(), _feed.Columns, DateTimeOffset.UtcNow);
            table = watchedPath is null ? table : table.NamedAfter(watchedPath, known);
            if (table.Data is not { } data)
            {
                _database.Write(sql => alongside?.Invoke(sql));
                return (ReceiptOf(table, upload: null), null);
            }

            Moment? front = _feed.Front;
            Upload upload = Store(table, data, alongside);
            _ids =
                upload.NewSensors.Count == 0
                    ? _ids
                    : _ids.Concat(upload.NewSensors.Select((name, place) => KeyValuePair.Create(name, _ids.Count + place)))
                        .ToDictionary();
            Moment[] changed = [.. upload.Times.Where(time => time.IsChanged).Select(time => time.Time)];
            bool isWholeStep = upload.Times is [var only] && 2 * only.Given > _ids.Count;
            Change? change =
                changed.Length > 0 || front != _feed.Front
                    ? _changes.Add(changed, [.. upload.Sensors]) with
                    {
                        IsWholeStep = isWholeStep,
                    }
                    : null;
            return (ReceiptOf(table, upload), change);
        }
    }

    private Upload Store(FeedTable table, TrafficData data, Action<Transaction>? alongside)
    {
        try
        {
            (Upload upload, FeedState feed) = _database.Write(sql =>
            {
                var upload = new Upload(sql, table, data, _options.MostSensors);
                upload.Store(_ids);
                FeedState feed = upload.Times.Count == 0 ? _feed : Advanced(sql, table, data, upload);
                sql.Set(FeedState.Name, feed);
                alongside?.Invoke(sql);
                return (upload, feed);
            });
            if (feed.Front != _feed.Front)
            {
                _front.Forget();
            }

            _feed = feed;
            return upload;
        }
        catch
        {
            _front.Forget();
            throw;
        }
    }

    private FeedState Advanced(Transaction sql, FeedTable table, TrafficData data, Upload upload)
    {
        // Until there is a front, the store holds only a few times.
        (Moment Time, int Holds)[] times = _feed.Front is null
            ? [.. sql.Steps().Select(step => (step.Time, step.Observed().Count()))]
            : [.. upload.Times.Select(time => (time.Time, time.Holds))];
        TimeSpan? step = table.Step ?? FeedSettings.StepOf([.. times.Select(time => time.Time)]);
        Moment? front = _front.Next(_feed.Front, times, step, _ids.Count + upload.NewSensors.Count);
        return _feed with
        {
            Step = step,
            Quantity = _feed.Quantity ?? data.Quantity,
            Sample = _feed.Sample ?? times[0].Time,
            Front = front,
            FirstFront = _feed.FirstFront ?? front,
            MovedAt = front == _feed.Front ? _feed.MovedAt : DateTimeOffset.UtcNow,
            Columns = table.Columns,
        };
    }

    private Receipt ReceiptOf(FeedTable table, Upload? upload)
    {
        (Moment Time, int Given)[] times = [.. upload?.Times.Select(time => (time.Time, time.Given)) ?? []];
        (Moment Time, int Given)[] held = Array.FindAll(times, time => !(time.Time.Ticks <= _feed.Front?.Ticks));
        string[] aboutHeld =
            held.Length > 0 && _feed.Front is { } front
                ?
                [
                    $"The readings from {held[0].Time} on lie ahead of the feed, which is at {front}. They are stored, and used once it reaches them. If their times are wrong, correct the counter's clock.",
                ]
                : [];
        ILookup<string, string> bySpelling = (upload?.NewSensors is [_, ..] ? _ids.Keys.AsEnumerable() : []).ToLookup(
            name => name,
            StringComparer.OrdinalIgnoreCase
        );
        IEnumerable<string> aboutNames =
            from name in upload?.NewSensors ?? []
            where bySpelling[name].Count() > 1
            select $"{Words.List(bySpelling[name])} differ only in their capitals, and are kept as separate sensors. If they are one, spell them alike.";
        Taken += times.Sum(time => (long)time.Given);
        Refused += table.Refused.Count;
        return new(
            times.Sum(time => (long)time.Given),
            held.Sum(time => (long)time.Given),
            table.Refused.Count,
            table.Refused.Listed,
            upload?.NewSensors ?? [],
            _feed.Front?.ToString(),
            [.. aboutHeld, .. aboutNames, .. table.Diagnostics.WithoutNotes().Select(found => found.InTool)]
        );
    }
}
