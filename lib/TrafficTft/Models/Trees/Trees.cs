namespace TrafficTft;

/// <summary>
/// Gradient-boosted trees on the inputs of <see cref="Tft"/>, one model for all sensors and steps ahead. Training needs LightGBM's
/// native library, and forecasting does not.
/// </summary>
public sealed record Trees : Forecaster
{
    private const int History = 6;
    private const int Candidates = 3;
    private const int StepsPerWindow = 3;
    private const int WindowsPerDraw = 64;
    private const int RoundsPerReport = 25;
    private const int PatientRounds = 60;

    /// <summary>The rounds that learn from the held-out period, as a share of those before.</summary>
    private const double ClosingShare = 0.3;

    /// <inheritdoc/>
    public override string Name => "trees";

    /// <summary>The most trees to grow. Growing stops once the held-out error no longer falls.</summary>
    public int Rounds { get; init; } = 400;

    /// <summary>The most splits from a tree's root to a leaf.</summary>
    public int Depth { get; init; } = 8;

    /// <summary>The share of each tree's correction that is applied.</summary>
    public double Shrinkage { get; init; } = 0.08;

    /// <summary>How many pairs of a window and a step ahead to learn from. By default the number of readings, from 200,000 to 800,000.</summary>
    public int? Rows { get; init; }

    /// <summary>Fixes the rows that are drawn, and each tree's sample of them.</summary>
    public int Seed { get; init; } = 1;

    internal override bool ReadsCovariates => true;

    internal override bool ReadsHolidays => true;

    internal override bool ReadsLinks => true;

    /// <inheritdoc/>
    public override Forecaster Quick() =>
        this with
        {
            Rounds = Math.Min(Rounds, 20),
            Rows = Math.Min(Rows ?? int.MaxValue, 6000),
        };

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new SearchSpace().Integers("depth", 4, 10).LogUniform("shrinkage", 0.02, 0.2);

    internal override void Validate()
    {
        Require(Rounds is >= 1 and <= 10_000, nameof(Rounds), Rounds, "from 1 to 10000");
        Require(Depth is >= 1 and <= 12, nameof(Depth), Depth, "from 1 to 12");
        Require(Shrinkage is > 0 and <= 1, nameof(Shrinkage), Shrinkage, "above 0 and at most 1");
        Require(Rows is null or (>= 100 and <= 10_000_000), nameof(Rows), Rows, "from 100 to 10000000");
    }

    internal override int HistoryFor(TimeAxis times, int horizon) => History;

    internal override Predictor Train(FitJob job)
    {
        TreesPredictor start = Untrained(job);
        var features = new TreeFeatures(start.Encoding.Layout());
        var sampling = new Sampling(
            job.TrainingSteps,
            job.HeldOutOrigins(mostWindows: Math.Min(4000, 100_000 / job.Horizon)),
            RowsFor(job) / StepsPerWindow,
            StepsPerWindow
        )
        {
            Progress = job.Options.InputProgress,
            Cancellation = job.Cancellation,
        };
        var windows = new WindowSampler(job.Data, start.Encoding, sampling);
        TreesPredictor grown = Grow(job, windows, start, Rounds, new SeededRandom(Seed));

        // The band is the spread of the held-out errors, which calibration then sets for each step.
        IEnumerable<double> errors = (features.Labelled(windows.Validation, grown)?.Labels ?? [0]).Select(error => (double)error);
        return new TreesPredictor(
            this,
            start.Encoding,
            grown.Linear,
            grown.Forest,
            [Statistics.Quantile(errors, 0.1), 0, Statistics.Quantile(errors, 0.9)]
        );
    }

    /// <summary>Before any new tree has grown. Without an earlier model, it forecasts the usual traffic.</summary>
    internal TreesPredictor Untrained(FitJob job)
    {
        var start = job.Start as TreesPredictor;
        InputEncoding encoding = start?.Encoding.Continued(job.Training, job.Cancellation)
            ?? InputEncoding
                .Fit(InputSet.Standard, job.Training, History, job.Horizon, job.Cancellation)
                .Without(CandidateInputs.NamesAfter(Candidates));
        LinearStart linear = start?.Linear ?? LinearStart.Zero(job.Horizon, new TreeFeatures(encoding.Layout()).Width);
        return new(this, encoding, linear, start?.Forest ?? Forest.Empty(Depth), [-1, 0, 1]);
    }

    /// <summary>Some more trees, on fresh rows of all the data, in which the held-out period has more than its share.</summary>
    internal TreesPredictor WithHeldOut(FitJob job, TreesPredictor trained)
    {
        int grown = trained.Forest.Count - ((job.Start as TreesPredictor)?.Forest.Count ?? 0);
        int rounds = (int)Math.Ceiling(ClosingShare * Math.Max(grown, Math.Min(Rounds, PatientRounds)));
        var sampling = new Sampling(job.Data.Steps, [], RowsFor(job) / StepsPerWindow, StepsPerWindow)
        {
            RecentFrom = job.TrainingSteps - 1,
            Cancellation = job.Cancellation,
        };
        return Grow(
            job,
            new WindowSampler(job.Data, trained.Encoding, sampling),
            trained,
            rounds,
            new SeededRandom(Seed).Fork(1)
        );
    }

    internal override Predictor Restore(PredictorState state, int horizon) => TreesPredictor.Restore(this, state);

    private int RowsFor(FitJob job) =>
        Rows ?? (int)Math.Clamp(job.Training.Readings.Sum(series => (long)series.CountObserved()), 200_000, 800_000);

    private TreesPredictor Grow(FitJob job, WindowSampler windows, TreesPredictor earlier, int rounds, SeededRandom random)
    {
        var features = new TreeFeatures(earlier.Encoding.Layout());
        int draws = ((RowsFor(job) - 1) / (WindowsPerDraw * Math.Min(StepsPerWindow, job.Horizon))) + 1;
        TreeRows? training = features.Labelled(
            Enumerable.Range(0, draws).Select(_ => windows.Draw(WindowsPerDraw, random)),
            earlier
        );
        TreeRows? validation = features.Labelled(windows.Validation, earlier);
        if (training is null)
        {
            return earlier;
        }

        LinearStart linear = earlier.Linear;
        if (job.Start is null && validation is not null)
        {
            linear = LinearStart.Fit(training, job.Horizon);
            linear.AddTo(training.Labels, training.Features, factor: -1);
            linear.AddTo(validation.Labels, validation.Features, factor: -1);
        }

        return new(this, earlier.Encoding, linear, earlier.Forest.Then(Boost(job, training, validation, rounds)), [-1, 0, 1]);
    }

    /// <summary>The trees up to the round with the least error on the validation rows, or all if there are none.</summary>
    private Forest Boost(FitJob job, TreeRows training, TreeRows? validation, int rounds)
    {
        using var booster = new LightGbm(Parameters(training.Labels.Length), training, validation);
        double leastError = validation is null
            ? 0
            : Statistics.Mean(validation.Labels.Zip(validation.Weights, (error, weight) => (double)Math.Abs(error) * weight));
        int best = 0;
        bool isLast = false;
        for (int round = 1; !isLast; round++)
        {
            job.Cancellation.ThrowIfCancellationRequested();
            bool hasGrown = booster.Grow();
            double error = validation is null ? -round : booster.Error(onValidation: true);
            if (hasGrown && error < leastError)
            {
                leastError = error;
                best = round;
            }

            isLast = !hasGrown || round == rounds || round - best >= PatientRounds;
            if (validation is not null && (isLast || round % RoundsPerReport == 0))
            {
                var epoch = new Epoch(((round - 1) / RoundsPerReport) + 1, booster.Error(onValidation: false), error, Shrinkage);
                job.Progress?.Report(
                    new TrainingProgress(job.Label ?? Name, epoch, ((rounds - 1) / RoundsPerReport) + 1, isLast)
                );
            }
        }

        return booster.FirstTrees(best, Depth);
    }

    /// <summary>The fair loss is the absolute error but for a rounded tip. One thread keeps a seed's model the same.</summary>
    private string Parameters(int rows) =>
        string.Join(
            ' ',
            FormattableString.Invariant(
                $"learning_rate={Shrinkage} max_depth={Depth} num_leaves={Math.Max(2, 1 << (Depth - 1))}"
            ),
            FormattableString.Invariant($"seed={Seed} min_data_in_leaf={Math.Clamp(rows / 2000, 10, 1000)}"),
            "objective=fair fair_c=0.5 max_delta_step=5 lambda_l2=10 boost_from_average=false",
            "metric=l1 is_provide_training_metric=true max_bin=127 use_missing=false",
            "feature_fraction=0.4 bagging_fraction=0.5 bagging_freq=1",
            "num_threads=1 deterministic=true force_col_wise=true verbosity=-1"
        );
}
