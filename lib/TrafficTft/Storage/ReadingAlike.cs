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
        ReadOptions all = given.Over(model.Reading);

        // What the file settles by itself wins, as it may have been saved in another way than the one trained on.
        ReadOptions open = WithCovariates(given, model) with
        {
            Quantity = given.Quantity ?? model.Schema.Quantity,
            IsQuantityRemembered = given.Quantity is null,
            Time = all.Time,
            Sensor = all.Sensor,
            Value = all.Value,
            TimeZone = all.TimeZone,
            Missing = all.Missing,
            Sum = all.Sum,
            Latest = all.Latest,
            Resample = all.Resample,
            Remembered = model.Reading,
            KnownSensors = model.Schema.Sensors.ToHashSet(),
        };
        ReadOptions counted = all.CountRows
            ? open with
            {
                CountRows = true,
                Step = all.Step,
            }
            : open with
            {
                Cumulative = all.Cumulative,
            };
        ReadOptions remembered = counted with
        {
            DateOrder = all.DateOrder,
            DecimalMark = all.DecimalMark,
            Sheet = all.Sheet,
            Step = all.Step,
        };

        TrafficData Read(ReadOptions options)
        {
            try
            {
                return TrafficFiles.Read(paths, options, cancellation);
            }
            catch (BadInputException error) when (error.IsAbsentColumn)
            {
                // The export has another layout than the one trained on, and is read by its structure.
                return TrafficFiles.Read(
                    paths,
                    options with
                    {
                        Time = given.Time,
                        Sensor = given.Sensor,
                        Value = given.Value,
                        Latest = given.Latest,
                    },
                    cancellation
                );
            }
        }

        // The last serves an export whose vehicles have been counted already, or whose differences have been taken.
        BadInputException? refusal = null;
        foreach (ReadOptions attempt in new[] { counted, remembered, open }.Distinct())
        {
            try
            {
                return Read(attempt);
            }
            catch (BadInputException error)
            {
                refusal = attempt == remembered ? error : refusal;
            }
        }

        throw refusal!;
    }

    /// <summary>For a named set: a model's longer step, and its covariates if a second file brings them.</summary>
    public static ReadOptions ForNamedSet(this ReadOptions given, TrainedModel? model) =>
        (model is null || given.Join is null ? given : WithCovariates(given, model)) with
        {
            Resample = given.Resample ?? model?.Reading?.Resample,
        };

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
            Encoding = given.Encoding ?? stored?.Encoding,
            TimeFormat = given.TimeFormat ?? stored?.TimeFormat,
            Missing = Or(given.Missing, stored?.Missing),
            Sum = given.Sum || stored?.Sum == true,
            CountRows = given.CountRows || stored?.CountRows == true,
            Start = given.Start ?? stored?.Start,
            Step = given.Step ?? stored?.Step,
            Resample = given.Resample ?? stored?.Resample,
            Array = given.Array ?? stored?.Array,
            Channel = given.Channel ?? stored?.Channel,
            Latest = given.Latest ?? stored?.Latest,
            Cumulative = given.Cumulative || stored?.Cumulative == true,
        };

    private static ReadOptions WithCovariates(ReadOptions given, TrainedModel model)
    {
        IEnumerable<string> Stored(CovariateRole role) =>
            model
                .Schema.Covariates.Where(column => column.Role == role && model.Forecaster.ReadsCovariates)
                .Select(column => column.Name)
                .Except(given.Covariates.Select(column => column.Column));

        return given with
        {
            Static = Or(given.Static, Stored(CovariateRole.Static)),
            Known = Or(given.Known, Stored(CovariateRole.Known)),
            Observed = Or(given.Observed, Stored(CovariateRole.Observed)),
        };
    }

    private static IReadOnlyList<string> Or(IReadOnlyList<string> named, IEnumerable<string>? stored) =>
        named.Count > 0 ? named : [.. stored ?? []];
}
