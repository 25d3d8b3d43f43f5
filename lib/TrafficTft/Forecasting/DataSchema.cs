using System.Text.Json.Serialization;

namespace TrafficTft;

internal sealed record CovariateSchema(string Name, CovariateRole Role);

/// <summary>From the least value of a covariate to the greatest.</summary>
internal sealed record ValueRange(double Least, double Most)
{
    /// <summary>Over its first steps; null if it has no value there.</summary>
    public static ValueRange? Of(Covariate column, int steps)
    {
        (double Least, double Most)[] extremes =
        [
            .. column.Series.Select(series => series.Extremes(new StepRange(0, steps))).Where(own => !double.IsNaN(own.Most)),
        ];
        return extremes.Length == 0 ? null : new(extremes.Min(own => own.Least), extremes.Max(own => own.Most));
    }

    public ValueRange? With(ValueRange? other) =>
        new(Math.Min(Least, other?.Least ?? Least), Math.Max(Most, other?.Most ?? Most));
}

/// <summary>What a model remembers of the data that it was fitted on.</summary>
internal sealed record DataSchema(
    TimeSpan Step,
    Quantity Quantity,
    IReadOnlyList<string> Sensors,
    IReadOnlyList<CovariateSchema> Covariates,
    HolidayCalendar? Holidays
)
{
    /// <summary>Null in files of format version 1.</summary>
    public Clock? Clock { get; init; }

    /// <summary>Whether the model was fitted, and so forecasts, without screening.</summary>
    public bool KeepsSuspect { get; init; }

    /// <summary>Of each known covariate that holds numbers. Null in files before format version 3, and in the hash that names a backtest.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, ValueRange?>? Ranges { get; init; }

    /// <summary>What the readings were called, for later data that does not say. Like the ranges, it is in no hash.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? BaseUnit { get; init; }

    public static DataSchema Of(TrafficData data) =>
        new(
            data.Times.Step,
            data.Quantity,
            data.Sensors,
            [.. data.Covariates.Select(column => new CovariateSchema(column.Name, column.Role))],
            data.Holidays
        )
        {
            Clock = Clock.Of(data.Times),
        };

    /// <summary>As a model records it, with the range of each known covariate.</summary>
    public static DataSchema OfTraining(TrafficData data) =>
        Of(data) with
        {
            BaseUnit = data.BaseUnit,
            Ranges = data
                .Covariates.Where(column => column is { Role: CovariateRole.Known, Categories: null })
                .ToDictionary(column => column.Name, column => ValueRange.Of(column, data.Steps)),
        };

    /// <summary>The least value that a forecast takes.</summary>
    public double Floor() => Quantity == Quantity.Other ? double.NegativeInfinity : 0;

    /// <summary>After fine-tuning: with the sensors, holidays and values that only the earlier training saw.</summary>
    public DataSchema AddedTo(DataSchema earlier) =>
        this with
        {
            Sensors = [.. earlier.Sensors.Union(Sensors)],
            Holidays = Holidays ?? earlier.Holidays,
            BaseUnit = BaseUnit ?? earlier.BaseUnit,
            Ranges = earlier.Ranges?.ToDictionary(
                column => column.Key,
                column => column.Value?.With(Ranges?.GetValueOrDefault(column.Key))
            ),
        };

    public IEnumerable<Diagnostic> UnreadCovariates(TrafficData data) =>
        data.Covariates.Select(column => column.Name).Except(Covariates.Select(column => column.Name)).ToArray()
            is [_, ..] unknown
            ?
            [
                new(
                    Finding.IdleOption,
                    $"The model was not trained with {Words.List(unknown)}, so it does not read them. Train afresh to add a covariate."
                ),
            ]
            : [];

    public void Check(TrafficData data)
    {
        BadInputException.ThrowUnless(
            data.Times.Step == Step,
            $"The model was trained on steps of {Words.Duration(Step)}, and this data has steps of {Words.Duration(data.Times.Step)}. "
                + "A model works only with the step that it was trained on. Train a model on this data, or use --resample if these steps are shorter."
        );

        BadInputException.ThrowUnless(
            data.IsQuantityGuessed || !data.Quantity.Contradicts(Quantity),
            $"The model was trained on {Quantity.Kind()}, and these readings are {data.Quantity.Kind()}. "
                + $"Train a model on them, choose another column with --value, or give --quantity {ModelOptions.Text(Quantity)} if their heading misleads."
        );
    }
}
