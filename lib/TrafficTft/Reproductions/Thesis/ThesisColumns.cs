namespace TrafficTft.Reproductions;

/// <summary>The columns of the thesis's train.csv and test.csv.</summary>
internal static class ThesisColumns
{
    public const string Location = "location";
    public const string Timestep = "timestep";
    public const string Traffic = "traffic";

    public static IReadOnlyList<string> Hours { get; } = ThesisInputs.Numbered("hour", 24);

    /// <summary>The covariates, in the order and with the roles that Appendix B gives them.</summary>
    public static IReadOnlyList<(string Name, CovariateRole Role)> Covariates { get; } =
    [
        .. Hours.Prepend("no_roads").Prepend(Timestep).Select(name => (name, CovariateRole.Known)),
        .. new[] { ("prev", ThesisInputs.Lags), ("feata", 5), ("featb", 4), ("featc", 4) }
            .SelectMany(group => ThesisInputs.Numbered(group.Item1, group.Item2))
            .Select(name => (name, CovariateRole.Observed)),
    ];

    /// <summary>The covariates as the publisher derived them, for <c>uci-36</c> or a simulated city of its shape.</summary>
    public static Covariate[] Derive(TrafficData data, int trainingSteps)
    {
        Covariate Static(string name) => data.Covariates.Single(covariate => covariate.Name == name);
        Series[] ByStep(Func<int, double> value) => [Series.Of(data.Steps, value)];
        Series[] ByBoth(Func<int, int, double> value) =>
            [.. data.Sensors.Select((_, sensor) => Series.Of(data.Steps, step => value(sensor, step)))];
        Series[] Flag(Covariate category, string label) =>
            ByBoth((sensor, _) => category.Categories![(int)category[sensor, 0]] == label ? 1 : 0);
        int QuarterHour(int step) => data.IsSimulated ? step : Uci36.QuarterHour(step);
        Series[] Values(string name)
        {
            string[] parts = name.Split('_');
            int number = int.TryParse(parts[^1], out int parsed) ? parsed : 0;
            Covariate lanes = Static("lanes");
            return parts[0] switch
            {
                Timestep => ByStep(step => step < trainingSteps ? step : step - trainingSteps),
                "hour" => ByStep(step => QuarterHour(step) / 4 % 24 == number - 1 ? 1 : 0),
                "feata" => ByStep(step => QuarterHour(step) / 96 % 5 == number - 1 ? 1 : 0),
                "prev" => ByBoth((sensor, step) => ThesisInputs.Lag(data.Readings[sensor], step, number)),
                "featb" => Flag(Static("direction"), parts[1]),
                "featc" => Flag(Static("road"), parts[1]),
                _ => ByBoth((sensor, _) => lanes[sensor, 0]),
            };
        }

        return [.. Covariates.Select(column => new Covariate(column.Name, column.Role, Values(column.Name)))];
    }
}
