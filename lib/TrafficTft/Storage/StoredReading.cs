using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>The reading flags that a model file holds. Its schema has the rest: the covariates, the quantity and the holidays.</summary>
internal sealed record StoredReading(
    IReadOnlyList<string> Time,
    IReadOnlyList<string> Sensor,
    IReadOnlyList<string> Value,
    string? TimeZone,
    DateOrder? DateOrder,
    DecimalMark? DecimalMark,
    string? Sheet,
    string? Encoding = null,
    string? TimeFormat = null,
    IReadOnlyList<string>? Missing = null,
    bool Sum = false,
    bool CountRows = false,
    DateTime? Start = null,
    TimeSpan? Step = null,
    TimeSpan? Resample = null,
    string? Array = null,
    int? Channel = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] string? Latest = null,
    [property: JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)] bool Cumulative = false
)
{
    public static StoredReading Of(ReadOptions given) =>
        new(
            given.Time,
            given.Sensor,
            given.Value,
            given.TimeZone,
            given.DateOrder,
            given.DecimalMark,
            given.Sheet,
            given.Encoding,
            given.TimeFormat,
            given.Missing,
            given.Sum,
            given.CountRows,
            given.Start,
            given.Step,
            given.Resample,
            given.Array,
            given.Channel,
            given.Latest,
            given.Cumulative
        );

    public ReadOptions ToOptions() =>
        new()
        {
            Time = Time,
            Sensor = Sensor,
            Value = Value,
            TimeZone = TimeZone,
            DateOrder = DateOrder,
            DecimalMark = DecimalMark,
            Sheet = Sheet,
            Encoding = Encoding,
            TimeFormat = TimeFormat,
            Missing = Missing ?? [],
            Sum = Sum,
            CountRows = CountRows,
            Start = Start,
            Step = Step,
            Resample = Resample,
            Array = Array,
            Channel = Channel,
            Latest = Latest,
            Cumulative = Cumulative,
        };
}
