namespace TrafficTft;

/// <summary>Windows of all sensors at once: one for each origin whose steps ahead hold a reading.</summary>
internal sealed class JointTrainingSet : ITrainingSet<JointBatch>
{
    private const int ValidationBatchSize = 256;
    private const int MostValidationWindows = 8000;
    private readonly JointWindows _windows;
    private readonly int[] _training;

    private readonly Objective _objective;

    public JointTrainingSet(FitJob job, JointSpan span, IReadOnlyList<SensorRange> sensors, NeuralForecaster options)
    {
        var origins = StepRange.Between(job.History - 1, job.Data.Steps - 1);
        _windows = new JointWindows(job.Data, span, sensors, origins, job.Options.InputProgress, job.Cancellation);
        _training =
        [
            .. Enumerable.Range(job.History - 1, job.TrainingSteps - job.History - job.Horizon + 1).Where(_windows.HasTarget),
        ];
        Validation =
        [
            .. job.HeldOutOrigins(MostValidationWindows)
                .Where(_windows.HasTarget)
                .Chunk(ValidationBatchSize)
                .Select(_windows.Batch)
                .Select(batch => (batch, batch.ObservedValues)),
        ];
        FitJob.RequireWindows(_training.Length, Validation.Count);
        // A trained network's error is about a tenth of the range.
        _objective = new Objective(options, job.Training, unit: sensors.Average(sensor => sensor.Range) / 10);
    }

    public IReadOnlyList<(JointBatch Batch, int Values)> Validation { get; }

    public Func<JointBatch>[] Draw(int size, int shards, SeededRandom random)
    {
        int[] origins = [.. Enumerable.Range(0, size).Select(_ => _training[random.Next(_training.Length)])];
        return Shards.Of(origins, shards, (_, part) => _windows.Batch(part));
    }

    public LossFunction LossOn(JointBatch batch, double progress = 1) => _objective.On(batch, progress);
}
