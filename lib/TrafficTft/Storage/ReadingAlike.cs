namespace TrafficTft;

/// <summary>Reads a later export for a model, without the user naming its columns again.</summary>
internal static class ReadingAlike
{
    public static TrafficData ReadAlike(
        this TrainedModel model,
        IReadOnlyList<string> paths,
        ReadOptions given,
        CancellationToken cancellation
    )
    {
        IEnumerable<string> Stored(CovariateRole role) =>
            model
                .Schema.Covariates.Where(column => column.Role == role && model.Forecaster.ReadsCovariates)
                .Select(column => column.Name)
                .Except(given.Covariates.Select(column => column.Column));
        ReadOptions remembered = (
            given with
            {
                Static = Or(given.Static, Stored(CovariateRole.Static)),
                Known = Or(given.Known, Stored(CovariateRole.Known)),
                Observed = Or(given.Observed, Stored(CovariateRole.Observed)),
                Quantity = given.Quantity ?? model.Schema.Quantity,
            }
        ).Over(model.Reading);

        TrafficData Read(ReadOptions options)
        {
            try
            {
                return TrafficFiles.Read(paths, options, cancellation);
            }
            catch (AbsentColumnException)
            {
                // The export has another layout than the one trained on, and is read by its structure.
                return TrafficFiles.Read(
                    paths,
                    options with
                    {
                        Time = given.Time,
                        Sensor = given.Sensor,
                        Value = given.Value,
                    },
                    cancellation
                );
            }
        }

        // What the file settles by itself wins, as it may have been saved in another way than the one trained on.
        ReadOptions open = remembered with { DateOrder = given.DateOrder, DecimalMark = given.DecimalMark, Sheet = given.Sheet };
        try
        {
            return Read(open);
        }
        catch (BadInputException) when (open != remembered)
        {
            return Read(remembered);
        }
    }

    /// <summary>The options given, and where they are silent those that a model file holds.</summary>
    public static ReadOptions Over(this ReadOptions given, ReadOptions? stored) =>
        given with
        {
            Time = Or(given.Time, stored?.Time),
            Sensor = Or(given.Sensor, stored?.Sensor),
            Value = Or(given.Value, stored?.Value),
            TimeZone = given.TimeZone ?? stored?.TimeZone,
            DateOrder = given.DateOrder ?? stored?.DateOrder,
            DecimalMark = given.DecimalMark ?? stored?.DecimalMark,
            Sheet = given.Sheet ?? stored?.Sheet,
        };

    private static IReadOnlyList<string> Or(IReadOnlyList<string> named, IEnumerable<string>? stored) =>
        named.Count > 0 ? named : [.. stored ?? []];
}
