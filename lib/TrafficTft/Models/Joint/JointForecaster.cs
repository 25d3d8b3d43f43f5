namespace TrafficTft;

/// <summary>
/// A network that forecasts all sensors at once from their readings alone, as Esugo, Haas and Lu compare five of. It reads no
/// covariate, and a sensor that it was not trained on is forecast by persistence.
/// </summary>
public abstract record JointForecaster : NeuralForecaster
{
    private protected JointForecaster() =>
        (Loss, BatchSize, BatchesPerEpoch, MaxEpochs, Dropout, AveragedBatches, WeightDecay) = (
            Loss.Squared,
            32,
            400,
            20,
            0,
            100,
            0
        );

    /// <summary>How many of the latest steps it reads.</summary>
    public int History { get; init; } = 15;

    /// <summary>Units in each LSTM.</summary>
    public int Units { get; init; } = 64;

    /// <summary>Whether each step ahead gets a network of its own, as in the paper. By default one network gives them all.</summary>
    public bool SeparateSteps { get; init; }

    internal override void Validate()
    {
        base.Validate();
        RequireSize(History, nameof(History), most: 4096);
        RequireSize(Units, nameof(Units));
    }

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new SearchSpace().Integers("units", 1, 100).Choice("learning-rate", 0.01, 0.001, 0.0001);

    internal override int HistoryFor(TimeAxis times, int horizon) => Spans(times, horizon).Max(span => span.History());

    internal abstract TorchArchitecture<JointBatch> ArchitectureFor(JointSpan span, int sensors);

    internal override Predictor Train(FitJob job)
    {
        if (!SeparateSteps)
        {
            return Train(job, Spans(job.Data.Times, job.Horizon).Single());
        }

        JointSpan[] spans = [.. Spans(job.Data.Times, job.Horizon)];
        var steps = new JointPredictor[spans.Length];
        // A seed for each step also gives each its own checkpoint, so the stride must be unlike that of an ensemble's members.
        void TrainStep(int index) =>
            steps[index] = (this with { Seed = Seed + (1_000_003 * index) }).Train(
                job with
                {
                    Start = (job.Start as StepwisePredictor)?.Steps[index],
                    Label = $"{job.Label ?? Name}, step {index + 1}",
                },
                spans[index]
            );
        Cores.For(steps.Length, TrainStep, job.Cancellation);
        return new StepwisePredictor(steps);
    }

    internal override Predictor Restore(PredictorState state, int horizon) =>
        SeparateSteps ? StepwisePredictor.Restore(this, state) : JointPredictor.Restore(this, state);

    /// <summary>The seasons that it looks back over, in steps.</summary>
    private protected virtual int[] Seasons(TimeAxis times) => [];

    private protected OutputLayers Head(WeightLayout weights, int[] sizes, JointSpan span, int sensors) =>
        new(weights, sizes, span.Steps, Levels.Count, sensors);

    private IEnumerable<JointSpan> Spans(TimeAxis times, int horizon) =>
        SeparateSteps
            ? Enumerable
                .Range(1, Math.Clamp(horizon, 1, times.Count))
                .Select(step => new JointSpan(History, Seasons(times), step, 1))
            : [new JointSpan(History, Seasons(times), 1, horizon)];

    private JointPredictor Train(FitJob job, JointSpan span)
    {
        (span, IReadOnlyList<SensorRange> sensors) = job.Start is JointPredictor start
            ? (start.Span, start.Sensors)
            : (span, SensorRange.Of(job.Training));
        (float[] weights, TrainingHistory history) = Networks.Fit(
            ArchitectureFor(span, sensors.Count),
            new JointTrainingSet(job, span, sensors, this),
            this,
            job
        );
        return new JointPredictor(this, span, sensors, weights, history);
    }
}
