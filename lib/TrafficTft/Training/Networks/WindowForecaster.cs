namespace TrafficTft;

/// <summary>A network that serves all sensors and reads one sensor's window at a time.</summary>
public abstract record WindowForecaster : NeuralForecaster
{
    /// <summary>The batches that learn from the held-out period, as a share of those before.</summary>
    private const double ClosingShare = 0.2;

    private const int LeastDrawnSteps = 8;

    private protected WindowForecaster() { }

    /// <summary>How many steps the network looks back. Longer memories reach it through its inputs.</summary>
    public int History { get; init; } = 12;

    internal InputSet Inputs { get; init; }

    internal override IReadOnlyList<double> Levels =>
        Inputs.IsThesis() && Loss == Loss.Pinball ? [0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98] : base.Levels;

    internal virtual IEnumerable<string> OmittedInputs => [];

    /// <summary>The inputs that it reads, of those that the data offers.</summary>
    internal virtual InputEncoding Selected(InputEncoding offered) => offered.Without(OmittedInputs);

    /// <summary>Whether its steps ahead share one head, so that a batch need not train them all.</summary>
    internal virtual bool HasStepHead => false;

    internal override bool ReadsCovariates => Inputs is not (InputSet.Reading or InputSet.MaskedWithTime);

    internal override bool ReadsHolidays => Inputs.ReadsUsualTraffic();

    internal override bool ReadsLinks => ReadsHolidays && !OmittedInputs.Intersect(StandardInputs.FromNeighbours).Any();

    internal override bool IsAsPublished => Inputs.IsThesis();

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
            ?? Selected(InputEncoding.Fit(Inputs, job.Training, job.History, job.Horizon, job.Cancellation));
        Sampling sampling = ((WindowForecaster)For(job)).SamplingOf(
            job.TrainingSteps,
            job.HeldOutOrigins(mostWindows: 2000),
            job.Horizon
        ) with
        {
            Progress = job.Options.InputProgress,
            Cancellation = job.Cancellation,
        };
        var set = new WindowTrainingSet(job.Data, encoding, sampling, this);
        (float[] weights, TrainingHistory history) = Networks.Fit(ArchitectureFor(encoding.Layout()), set, this, job);
        return PredictorOf(encoding, weights, history);
    }

    /// <summary>
    /// The network once it has also learned from the held-out period: a short run at a low rate, over all the data, in which that
    /// period has more than its share of the windows.
    /// </summary>
    internal WindowPredictor WithHeldOut(WindowPredictor trained, FitJob job)
    {
        InputEncoding encoding = trained.Encoding.WithHeldOut(job.Learnable, job.Cancellation);
        float[] weights = trained.Weights;
        if (Inputs.IsStandard() && job.Options.LearnsHeldOut)
        {
            var first = (WindowForecaster)For(job);
            WindowForecaster closing = first with
            {
                MaxEpochs = 1,
                BatchesPerEpoch = (int)Math.Ceiling(ClosingShare * first.BatchesPerEpoch * trained.Training!.Best!.Number),
                LearningRate = first.LearningRate / 3,
            };
            Sampling sampling = closing.SamplingOf(job.Data.Steps, [], job.Horizon) with
            {
                RecentFrom = job.TrainingSteps - 1,
                Cancellation = job.Cancellation,
            };
            var set = new WindowTrainingSet(job.Data, encoding, sampling, this);
            weights = Networks.Continue(ArchitectureFor(encoding.Layout()), set, closing, job, weights);
        }

        return PredictorOf(encoding.WithoutTrainingState(), weights, trained.Training);
    }

    internal Sampling SamplingOf(int trainingSteps, IReadOnlyList<int> validationOrigins, int horizon)
    {
        // The steps of one window err together, so more windows teach more than all of a window's steps would.
        int steps = HasStepHead ? Math.Max(LeastDrawnSteps, (int)(1.5 * Math.Sqrt(horizon))) : horizon;
        return new(trainingSteps, validationOrigins, (long)MaxEpochs * BatchesPerEpoch * BatchSize, steps);
    }

    internal override Predictor Restore(PredictorState state, int horizon) => WindowPredictor.Restore(this, state);
}
