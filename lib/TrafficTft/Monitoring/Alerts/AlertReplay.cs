namespace TrafficTft;

/// <summary>Finds the alerts that past readings would have raised.</summary>
public static class AlertReplay
{
    /// <summary>Replays the last steps as a <see cref="LiveSession"/> would have taken them.</summary>
    /// <param name="model">Gives what was expected.</param>
    /// <param name="data">It ends with the steps to replay, and has the model's history before them.</param>
    /// <param name="steps">How many to replay.</param>
    /// <param name="falseAlerts">About how many low or high alerts an ordinary month may bring at one sensor; by default 0.5.</param>
    /// <param name="cancellation">Checked at each step.</param>
    /// <exception cref="BadInputException">The data does not suit the model or is too short, or a number is out of range.</exception>
    public static AlertReport Alerts(
        this TrainedModel model,
        TrafficData data,
        int steps,
        double? falseAlerts = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        return model.Alerts(data, steps, falseAlerts, new ForecastOptions(), cancellation);
    }

    internal static AlertReport Alerts(
        this TrainedModel model,
        TrafficData data,
        int steps,
        double? falseAlerts,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        data = model.Accept(data, out IReadOnlyList<Diagnostic> warnings);
        int first = FirstOf(data, steps, AlertWatch.FirstStepFor(model, data.Times));
        var watch = new AlertWatch(model, AlertRule.For(data.Times, falseAlerts), first);
        Screening screening = model.ScreeningOf(data, options, cancellation);
        var doubts = new ForecastDoubts(
            model,
            ForecastRequest.AllSensors(data, [first - 1, data.Steps - 1], cancellation),
            screening
        );
        Bands Forecast(ForecastRequest request) => new ForecastRun(model, request, screening).Bands();
        return watch.Advance(data, screening, Forecast, [.. warnings, .. doubts.ForAlerts()], cancellation);
    }

    /// <summary>A horizon for a model that serves alerts alone. Beyond it, the usual traffic takes over.</summary>
    internal static int HorizonOn(TimeAxis times) => Math.Max(4, times.StepsIn(TimeSpan.FromHours(1)));

    /// <summary>The first of the last steps, if it has enough history before it.</summary>
    internal static int FirstOf(TrafficData data, int steps, int history)
    {
        BadInputException.ThrowUnless(steps >= 1, "The period to replay must be at least 1 step.");
        BadInputException.ThrowUnless(
            data.Steps - steps >= history,
            $"The data has {data.Times.Describe(data.Steps)}, and {data.Times.Describe(history)} must come before those that are replayed. Replay fewer, or give more history."
        );
        return data.Steps - steps;
    }
}
