namespace TrafficTft.Reproductions;

/// <summary>Trains the thesis's trials under either protocol, through the cache.</summary>
internal sealed class TrialRunner(
    ThesisData data,
    ThesisOptions options,
    IProgress<TrainingProgress>? progress,
    CancellationToken cancellation
)
{
    public ThesisTrialResult Independent(ThesisTrial trial, int seed) =>
        Run(trial, Protocol.Independent, seed, new EarlyStopper(trial.Settings.Patience));

    public ThesisTrialResult[] AsPublished(int seed)
    {
        var shared = new EarlyStopper(Tft.Thesis.Patience);
        return [.. ThesisTrial.All.Select(trial => Run(trial, Protocol.AsPublished, seed, shared))];
    }

    private ThesisTrialResult Run(ThesisTrial trial, Protocol protocol, int seed, EarlyStopper stopper)
    {
        // A trial starts from the same weights and sees the same batches under both protocols, so only the stopper differs.
        Tft settings = trial.Settings with { Seed = (100 * seed) + trial.Number };
        settings = options.Quick ? (Tft)settings.Quick() : settings;
        string label = FormattableString.Invariant($"{protocol.Label()}, seed {seed}, trial {trial.Number}");
        TrialCache? cache = options.CacheFolder is null
            ? null
            : new(options.CacheFolder, data, settings, protocol, Gpu.IsUsed(options.Device) ? "CUDA" : "CPU");
        if (cache?.Read() is { } cached)
        {
            // The stopper must reach the next trial in the state that this one left it in.
            foreach (Epoch epoch in cached.History.Epochs.Where(epoch => double.IsFinite(epoch.ValidationLoss)))
            {
                stopper.ShouldStop(epoch.ValidationLoss);
            }

            progress?.Report(new TrainingProgress(label, cached.History.Epochs[^1], settings.MaxEpochs, IsLast: true));
            return new ThesisTrialResult(data, trial, protocol, seed, cached, wasCached: true);
        }

        var run = new TrainingRun(label, options.Device, progress, cancellation)
        {
            SharedStopper = stopper,
            KeepsLastEpoch = true,
        };
        var set = new WindowTrainingSet(
            data.Traffic.Take(data.TrainingFileSteps),
            data.Encoding,
            data.ValidationOrigin + 1,
            [data.ValidationOrigin],
            settings
        );
        (float[] weights, TrainingHistory history) = Networks.Train(
            settings.ArchitectureFor(data.Encoding.Layout()),
            set,
            settings,
            run
        );
        var trained = new TrainedTrial(weights, history);
        cache?.Write(trained);
        return new ThesisTrialResult(data, trial, protocol, seed, trained, wasCached: false);
    }
}
