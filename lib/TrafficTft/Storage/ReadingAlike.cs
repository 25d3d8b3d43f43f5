namespace TrafficTft;

/// <summary>Reads a later export for a model, without the user naming its columns again.</summary>
internal static class ReadingAlike
{
    public static TrafficData ReadAlike(this TrainedModel model, IReadOnlyList<string> paths, ReadOptions given, CancellationToken cancellation)
    {
        static IReadOnlyList<string> Or(IReadOnlyList<string> named, IEnumerable<string>? stored) => named.Count > 0 ? named : [.. stored ?? []];

        IEnumerable<string> Stored(CovariateRole role) =>
            model.Schema.Covariates.Where(column => column.Role == role && model.Forecaster.ReadsCovariates)
                .Select(column => column.Name).Except(given.Covariates.Select(column => column.Column));
        ReadOptions options = given with
        {
            Static = Or(given.Static, Stored(CovariateRole.Static)),
            Known = Or(given.Known, Stored(CovariateRole.Known)),
            Observed = Or(given.Observed, Stored(CovariateRole.Observed)),
            TimeZone = given.TimeZone ?? model.Reading?.TimeZone,
            Quantity = given.Quantity ?? model.Schema.Quantity,
        };
        ReadOptions alike =
            options with { Time = Or(given.Time, model.Reading?.Time), Sensor = Or(given.Sensor, model.Reading?.Sensor), Value = Or(given.Value, model.Reading?.Value) };
        try
        {
            return TrafficFiles.Read(paths, alike, cancellation);
        }
        catch (AbsentColumnException)
        {
            // The export has another layout than the one trained on, and is read by its structure.
            return TrafficFiles.Read(paths, options, cancellation);
        }
    }
}
