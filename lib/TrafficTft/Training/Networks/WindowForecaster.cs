namespace TrafficTft;

/// <summary>A network that serves all sensors and reads one sensor's window at a time.</summary>
public abstract record WindowForecaster : NeuralForecaster
{
    private protected WindowForecaster() { }

    /// <summary>How many steps the network looks back. Longer memories reach it through its inputs.</summary>
    public int History { get; init; } = 12;

    internal InputSet Inputs { get; init; }

    internal override IReadOnlyList<double> Levels =>
        Inputs.IsThesis() && Loss == Loss.Pinball ? [0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98] : base.Levels;

    internal virtual IEnumerable<string> OmittedInputs => [];

    internal override bool ReadsCovariates => Inputs is not (InputSet.Reading or InputSet.MaskedWithTime);

    internal override bool ReadsHolidays => Inputs.IsStandard() || Inputs.IsVersion1();

    internal override bool ReadsLinks => ReadsHolidays && !OmittedInputs.Intersect(StandardInputs.FromNeighbours).Any();

    internal override bool IsAsPublished => Inputs.IsThesis();

    internal override bool IsVersion1 => Inputs.IsVersion1();

    internal override void Validate()
    {
        base.Validate();
        Require(History >= 1, nameof(History), History, "at least 1");
    }

    internal override int HistoryFor(TimeAxis times, int horizon) => History;

    internal abstract ITrainable<WindowBatch> ArchitectureFor(InputLayout inputs);

    internal virtual WindowPredictor PredictorOf(InputEncoding encoding, float[] weights, TrainingHistory? training) =>
        ArchitectureFor(encoding.Layout()) switch
        {
            IArchitecture architecture => new VectorPredictor(this, architecture, encoding, weights, training),
            var other => new TorchPredictor(this, (TorchArchitecture<WindowBatch>)other, encoding, weights, training),
        };

    internal override Predictor Train(FitJob job)
    {
        var start = job.Start as WindowPredictor;
        InputEncoding encoding = start?.Encoding.Continued(job.Training, job.Cancellation)
            ?? InputEncoding.Fit(Inputs, job.Training, job.History, job.Horizon, job.Cancellation).Without(OmittedInputs);
        var set = new WindowTrainingSet(
            job.Data,
            encoding,
            job.TrainingSteps,
            job.HeldOutOrigins(mostWindows: 2000),
            this,
            job.Options.InputProgress,
            job.Cancellation
        );
        (float[] weights, TrainingHistory history) = Networks.Fit(ArchitectureFor(encoding.Layout()), set, this, job);
        return PredictorOf(encoding, weights, history);
    }

    internal override Predictor Restore(PredictorState state, int horizon) => WindowPredictor.Restore(this, state);
}
