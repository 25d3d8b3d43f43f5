namespace TrafficTft.Server;

/// <summary>Once for each day of readings, asks whether the model is due for training, and if so tries a new one.</summary>
internal sealed class Retrainer(Refresher refresher, Models models, Problems problems, Action<string> log)
{
    private const string Source = "retraining";

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    public void Run(CancellationToken stopping)
    {
        DateTime? askedOn = null;
        while (!stopping.WaitHandle.WaitOne(Pause))
        {
            TrainedModel? rival = models.Current;
            if (refresher.Latest?.Live is not { } live || (rival is not null && live.Model != rival))
            {
                continue;
            }

            DateTime latest = live.Data.Times[live.Data.Steps - 1];
            if (latest.Date == askedOn || latest < models.State.TriedAt?.AddDays(Retraining.DaysBetweenTries))
            {
                continue;
            }

            askedOn = latest.Date;
            try
            {
                TryIfDue(rival, live, latest, stopping);
                problems[Source] = null;
            }
            catch (Exception error) when (!stopping.IsCancellationRequested)
            {
                problems[Source] = $"Retraining failed, and the model serves on. {error.Message}";
            }
        }
    }

    private void TryIfDue(TrainedModel? rival, LiveForecast live, DateTime latest, CancellationToken stopping)
    {
        if (Retraining.WhyDue(live.Model, live.Data, stopping) is not { } reason)
        {
            return;
        }

        log($"Retraining, as {reason}.");
        Challenge challenge = Retraining.Run(live.Model, live.Data, stopping);
        string verdict = $"{(challenge.Wins ? "The new model won." : "The old model stays.")} {challenge.Verdict}";
        models.Conclude(rival, challenge.Wins ? challenge.Challenger : null, latest, verdict);
        log(verdict);
    }
}
