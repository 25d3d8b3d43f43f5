using System.Diagnostics;

namespace TrafficTft;

/// <summary>Runs one trial, here or on a node, and stores its result. What it scores follows from its plan and the study's settings alone.</summary>
internal sealed class TrialWork(StudyFolder folder, StudySettings settings, TrafficData data, ComputeDevice device)
{
    public Trial Run(TrialPlan plan, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        double Seconds() => Math.Round(Stopwatch.GetElapsedTime(start).TotalSeconds, 2);
        try
        {
            Forecaster model = ModelOptions.Apply(settings.Model.Build(folder.Path), plan.Options);
            var options = new FitOptions
            {
                Device = device,
                HeldOutSteps = settings.HeldOutSteps,
                Checkpoint = folder.Stem(plan.Number),
                KeepSuspect = settings.KeepSuspect,
            };
            TrainedModel Fit(int repeat) =>
                model
                    .Seeded(settings.Seed + repeat)
                    .Fit(
                        data,
                        settings.Horizon,
                        options,
                        repeat == 0 ? new Pruner(model.Name, plan.MedianLosses) : null,
                        cancellation
                    );
            TrainedModel[] fits = [.. Enumerable.Range(0, settings.Repeats).Select(Fit)];
            double score = fits.Average(fit => fit.Parts.HeldOutMae);
            if (
                fits.Select(fit => fit.Training).FirstOrDefault(training => training?.Outcome == TrainingOutcome.Diverged) is
                { } diverged
            )
            {
                return folder.Save(
                    plan.Ended(TrialState.Diverged, Seconds(), $"The loss was not finite in epoch {diverged.Epochs.Count}.")
                );
            }

            BadInputException.ThrowUnless(
                double.IsFinite(score),
                "The held-out period has no reading to score, or a forecast of it was not finite."
            );
            fits[0].Save(folder.ModelOf(plan.Number));
            return folder.Save(
                new Trial(
                    plan.Number,
                    plan.Options,
                    TrialState.Done,
                    score,
                    Seconds(),
                    null,
                    [.. fits[0].Training?.Epochs.Select(epoch => epoch.ValidationLoss) ?? []]
                )
            );
        }
        catch (Exception error)
            when (error is not (OperationCanceledException or IOException or UnauthorizedAccessException or DllNotFoundException))
        {
            // A full disk or a missing library is no fault of the trial's options, so those end the run and leave the trial to be rerun.
            TrialState state = error switch
            {
                LaggedException => TrialState.Pruned,
                TrainingDivergedException => TrialState.Diverged,
                _ => TrialState.Failed,
            };
            return folder.Save(plan.Ended(state, Seconds(), error.Message));
        }
    }

    /// <summary>Stops a fit that lags, from a quarter of the way through, as the first epochs favour high learning rates.</summary>
    private sealed class Pruner(string model, IReadOnlyList<double> medians) : IProgress<TrainingProgress>
    {
        private double _best = double.PositiveInfinity;

        public void Report(TrainingProgress value)
        {
            int epoch = value.Epoch.Number;
            if (
                value.Label == model
                && (_best = Math.Min(_best, value.Epoch.ValidationLoss)) > medians.ElementAtOrDefault(epoch - 1)
                && epoch <= medians.Count
                && 4 * epoch >= medians.Count
                && !value.IsLast
            )
            {
                throw new LaggedException(
                    FormattableString.Invariant(
                        $"After epoch {epoch} its best validation loss was {_best:G4}, against a median of {medians[epoch - 1]:G4} in earlier trials."
                    )
                );
            }
        }
    }

    private sealed class LaggedException(string message) : Exception(message);
}
