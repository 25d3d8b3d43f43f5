namespace TrafficTft;

/// <summary>Which windows a fit learns from.</summary>
/// <param name="TrainingSteps">A window's horizon must end within this many steps, and hold a reading.</param>
/// <param name="ValidationOrigins">In rising order; there may be none.</param>
/// <param name="Draws">About how many windows will be drawn.</param>
/// <param name="StepsPerDraw">How many of a drawn window's steps ahead have targets.</param>
internal sealed record Sampling(int TrainingSteps, IReadOnlyList<int> ValidationOrigins, long Draws, int StepsPerDraw)
{
    /// <summary>Windows from this origin on are drawn more often.</summary>
    public int? RecentFrom { get; init; }

    public IProgress<double>? Progress { get; init; }

    public CancellationToken Cancellation { get; init; }
}

/// <summary>Draws windows of one sensor each to learn from, and holds those to validate on.</summary>
internal sealed class WindowSampler
{
    private const int ValidationBatchSize = 64;
    private const int MostValidationSensors = 200;
    private const double RecentShare = 0.3;

    private readonly InputTable _table;
    private readonly Window[] _training;
    private readonly Window[] _recent;

    private readonly int _horizon;
    private readonly int _drawnSteps;

    /// <summary>Two sets of buffers take turns, so that one can be filled while the other is learned from.</summary>
    private readonly List<WindowBatch>[] _buffers =
    [
        [],
        [],
    ];
    private int _turn;

    public WindowSampler(TrafficData data, InputEncoding encoding, Sampling sampling)
    {
        _horizon = encoding.Horizon;
        _drawnSteps = sampling.StepsPerDraw;
        var origins = StepRange.Between(encoding.History - 1, sampling.TrainingSteps - _horizon - 1);
        OriginRun[] runs = TrainingWindows.Runs(data, origins, _horizon, sampling.Draws);
        _training =
        [
            .. runs.SelectMany(run =>
                TrainingWindows.WithTargets(data, run.Sensor, Enumerable.Range(run.Origins.First, run.Origins.Count), _horizon)
            ),
        ];
        _recent = [.. _training.Where(window => window.Origin >= sampling.RecentFrom)];

        int[] sensors = [.. Enumerable.Range(0, data.Sensors.Count)];
        Window[][] bySensor =
        [
            .. sensors.Select(sensor =>
                TrainingWindows.WithTargets(data, sensor, sampling.ValidationOrigins, _horizon).ToArray()
            ),
        ];
        Window[][] heldOut = Statistics.Thinned([.. bySensor.Where(windows => windows.Length > 0)], MostValidationSensors);
        FitJob.RequireWindows(_training.Length, sampling.ValidationOrigins.Count == 0 ? 1 : heldOut.Length);

        var allOrigins = StepRange.Between(origins.First, sampling.ValidationOrigins.Append(origins.End - 1).Max());
        var inputs = new WindowInputs(data, encoding, sensors, allOrigins, sampling.Progress, sampling.Cancellation);
        Limits = encoding is StandardEncoding { Sites.Profiles: var profiles } ? new LossLimits(profiles, data) : null;
        Validation = [.. Batches(inputs, heldOut, sampling.Cancellation)];
        _table = inputs.Table(runs);
    }

    public LossLimits? Limits { get; }

    public IReadOnlyList<WindowBatch> Validation { get; }

    /// <summary>The batch is valid until the next one is drawn.</summary>
    public WindowBatch Draw(int size, SeededRandom random) => Draw(size, shards: 1, random)[0]();

    /// <inheritdoc cref="ITrainingSet{TBatch}.Draw"/>
    public Func<WindowBatch>[] Draw(int size, int shards, SeededRandom random)
    {
        var windows = new Window[size];
        for (int row = 0; row < size; row++)
        {
            Window[] pool = _recent.Length > 0 && random.NextDouble() < RecentShare ? _recent : _training;
            windows[row] = pool[random.Next(pool.Length)];
        }

        int[]? steps = _drawnSteps < _horizon ? DrawSteps(random) : null;
        _turn = 1 - _turn;
        List<WindowBatch> buffers = _buffers[_turn];
        while (buffers.Count < shards)
        {
            buffers.Add(new WindowBatch());
        }

        buffers.ForEach(shard => shard.Steps = steps);
        return Shards.Of(windows, shards, (shard, part) => Filled(buffers[shard], _table, part));
    }

    /// <summary>Evenly spaced from a random start, so that each step is as likely as any other.</summary>
    private int[] DrawSteps(SeededRandom random)
    {
        double start = random.NextDouble();
        return [.. Enumerable.Range(0, _drawnSteps).Select(place => (int)((place + start) * _horizon / _drawnSteps))];
    }

    private IEnumerable<WindowBatch> Batches(WindowInputs inputs, Window[][] bySensor, CancellationToken cancellation)
    {
        OriginRun[] runs =
        [
            .. bySensor.Select(windows => new OriginRun(
                windows[0].Sensor,
                StepRange.Between(windows[0].Origin, windows[^1].Origin)
            )),
        ];
        var table = new InputTable(inputs, runs, Cores.Map(runs.Length, index => inputs.Block(runs[index]), cancellation));
        return bySensor
            .SelectMany(windows => windows)
            .Chunk(ValidationBatchSize)
            .Select(windows => Filled(new WindowBatch(), table, windows));
    }

    private WindowBatch Filled(WindowBatch batch, InputTable table, Window[] windows)
    {
        table.Fill(batch, windows);
        Limits?.Apply(batch);
        return batch;
    }
}
