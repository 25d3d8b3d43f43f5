namespace TrafficTft;

/// <summary>A new model against the one in use, on days that neither has learned.</summary>
/// <param name="Challenger">The new model.</param>
/// <param name="Wins">Whether it should take over.</param>
/// <param name="Verdict">The figures, in a sentence.</param>
internal sealed record Challenge(TrainedModel Challenger, bool Wins, string Verdict);

/// <summary>Tells when a model in use should be trained again, and whether the new one is better.</summary>
internal static class Retraining
{
    public const int DaysBetweenTries = 7;

    private const int TrialDays = 3;

    /// <summary>A model is old once it lacks so many days. The pretrained one gets a rival once the data has as many.</summary>
    private const int OldDays = 28;

    /// <summary>Drift at fewer of the sound counters than this is those roads' own affair.</summary>
    private const double DriftingShare = 0.2;

    /// <summary>A counter that lacks more of its readings in the last week is faulty.</summary>
    private const double MostMissing = 0.25;

    /// <summary>A smaller gain is chance.</summary>
    private const double LeastGain = 0.01;

    private const int MostOrigins = 47;
    private const int MostSensors = 500;

    /// <summary>The reason to train now; null if there is none.</summary>
    public static string? WhyDue(TrainedModel model, TrafficData data, CancellationToken cancellation)
    {
        int cut = FirstOfTrial(model, data);
        if (cut < DaysBetweenTries * data.Times.StepsPerDay)
        {
            return null;
        }

        if (model.Forecaster is Pretrained)
        {
            return data.Steps >= OldDays * data.Times.StepsPerDay ? "there are now enough readings to train on" : null;
        }

        DateTime learnedUntil = model.Calibration.Until ?? DateTime.MinValue;
        if (learnedUntil >= data.Times[cut - 1])
        {
            return null;
        }

        if ((data.Times[data.Steps - 1] - learnedUntil).TotalDays >= OldDays)
        {
            return $"the model has learned none of the last {OldDays} days";
        }

        HashSet<string> sound = [.. SoundSensors(model, data, cancellation)];
        int drifting = model
            .Monitor(data, steps: null, cancellation)
            .Sensors.Count(one => one.Faults.Count > 0 && sound.Contains(one.Sensor));
        return drifting > 0 && drifting >= DriftingShare * sound.Count
            ? $"{drifting} of {Words.Count(sound.Count, "sound counter")} have drifted"
            : null;
    }

    /// <summary>Trains on all but the last days, and scores both models on those.</summary>
    /// <exception cref="BadInputException">The data is too short to train on, or no counter is sound.</exception>
    public static Challenge Run(TrainedModel model, TrafficData data, CancellationToken cancellation)
    {
        int cut = FirstOfTrial(model, data);
        TrafficData past = data.Take(cut);
        if (model.Forecaster is Pretrained pretrained)
        {
            TrainedModel trained = new Tft().Fit(past, model.Horizon, cancellation: cancellation);
            return Judge(pretrained.ReadyFor(past, model.Horizon, options: null, cancellation), trained, data, cancellation);
        }

        return Judge(model, model.FineTune(past, cancellation: cancellation), data, cancellation);
    }

    /// <summary>The challenger must be better over all, and at half of the sensors, so that a few busy roads do not decide.</summary>
    public static Challenge Judge(TrainedModel model, TrainedModel challenger, TrafficData data, CancellationToken cancellation)
    {
        string[] sensors = Statistics.Thinned(SoundSensors(model, data, cancellation), MostSensors);
        BadInputException.ThrowUnless(
            sensors.Length > 0,
            "No counter has been sound for the last week, so the models cannot be compared."
        );
        int cut = FirstOfTrial(model, data);
        var options = new ForecastOptions
        {
            Sensors = sensors,
            Origins = Statistics.Thinned([.. Enumerable.Range(cut - 1, data.Steps - cut - model.Horizon + 1)], MostOrigins),
        };
        TrafficData truth = data.OutsideEvents();
        double[] ErrorsOf(TrainedModel one)
        {
            Forecast forecast = one.Forecast(data, options, cancellation);
            double Miss(ForecastPoint point) => Math.Abs(point.Value - truth[point.SensorIndex, point.OriginStep + point.Step]);
            return Array.ConvertAll(sensors, sensor => Statistics.Mean(forecast.PointsOf(sensor).Select(Miss)));
        }

        double[] old = ErrorsOf(model);
        double[] fresh = ErrorsOf(challenger);
        double oldMae = Statistics.Mean(old);
        double freshMae = Statistics.Mean(fresh);
        int better = old.Zip(fresh).Count(errors => errors.Second < errors.First);
        return new(
            challenger,
            Wins: freshMae < (1 - LeastGain) * oldMae && 2 * better >= sensors.Length,
            $"From {data.Times.Format(cut)} on, the new model's MAE was {Words.Amount(freshMae)} and the old one's {Words.Amount(oldMae)}. "
                + $"The new one was better at {better} of {Words.Count(sensors.Length, "sound counter")}."
        );
    }

    private static int FirstOfTrial(TrainedModel model, TrafficData data) =>
        data.Steps - Math.Max(TrialDays * data.Times.StepsPerDay, 2 * model.Horizon);

    /// <summary>Those that had no suspect reading in the last week, and few missing ones.</summary>
    private static string[] SoundSensors(TrainedModel model, TrafficData data, CancellationToken cancellation)
    {
        Screening screening = Screening.Of(data, cancellation).Knowing(model.LevelsOf, data.Holidays ?? model.Holidays);
        int first = Math.Max(0, Math.Min(FirstOfTrial(model, data), data.Steps - data.Times.StepsPerWeek));
        var week = StepRange.Between(first, data.Steps - 1);
        bool IsSound(string _, int sensor) =>
            screening.BySensor[sensor].All(suspect => suspect.Steps.End <= first)
            && data.Readings[sensor].Over(week).Count(double.IsNaN) <= MostMissing * week.Count;

        return [.. data.Sensors.Where(IsSound)];
    }
}
