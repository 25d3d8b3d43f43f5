using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Windows of all sensors at once: one for each origin whose steps ahead hold a reading.</summary>
internal sealed class JointTrainingSet : ITrainingSet<JointBatch>
{
    private const int ValidationBatchSize = 256;
    private const int MostValidationWindows = 8000;
    private readonly JointWindows _windows;
    private readonly int[] _training;
    private readonly JointBatch[] _validation;
    private readonly Objective _objective;

    public JointTrainingSet(FitJob job, JointSpan span, IReadOnlyList<SensorRange> sensors, NeuralForecaster options)
    {
        var origins = StepRange.Between(job.History - 1, job.Data.Steps - 1);
        _windows = new JointWindows(job.Data, span, sensors, origins, job.Options.InputProgress, job.Cancellation);
        _training =
        [
            .. Enumerable.Range(job.History - 1, job.TrainingSteps - job.History - job.Horizon + 1).Where(_windows.HasTarget),
        ];
        _validation =
        [
            .. job.HeldOutOrigins(MostValidationWindows)
                .Where(_windows.HasTarget)
                .Chunk(ValidationBatchSize)
                .Select(_windows.Batch),
        ];
        FitJob.RequireWindows(_training.Length, _validation.Length);
        // A trained network's error is about a tenth of the range.
        _objective = new Objective(options, job.Training, unit: sensors.Average(sensor => sensor.Range) / 10);
    }

    public JointBatch Draw(int size, SeededRandom random) =>
        _windows.Batch([.. Enumerable.Range(0, size).Select(_ => _training[random.Next(_training.Length)])]);

    public IEnumerable<(JointBatch Batch, int Values)> Validation() => _validation.Select(batch => (batch, batch.ObservedValues));

    public Tensor Loss(Tensor output, JointBatch batch, double progress = 1) => _objective.Of(output, batch, progress);
}
