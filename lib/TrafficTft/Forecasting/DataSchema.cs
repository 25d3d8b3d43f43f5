namespace TrafficTft;

internal sealed record CovariateSchema(string Name, CovariateRole Role);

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

    /// <summary>The least value that a forecast takes.</summary>
    public double Floor() => Quantity == Quantity.Other ? double.NegativeInfinity : 0;

    public void Check(TrafficData data) =>
        BadInputException.ThrowUnless(
            data.Times.Step == Step,
            $"The model was trained on steps of {Words.Duration(Step)}, and this data has steps of {Words.Duration(data.Times.Step)}. "
                + "A model works only with the step that it was trained on. Train a model on this data, or use --resample if these steps are shorter."
        );
}
