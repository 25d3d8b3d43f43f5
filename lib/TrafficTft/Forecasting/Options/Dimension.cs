using System.Globalization;

namespace TrafficTft;

internal enum DimensionKind
{
    Choice,
    Integer,
    Uniform,
    LogUniform,
}

/// <summary>One option's range. Samplers see it as the interval from 0 to 1, in which each discrete value has an equal part.</summary>
internal sealed record Dimension(
    string Option,
    DimensionKind Kind,
    double Low,
    double High,
    int Step,
    IReadOnlyList<string> Values
)
{
    public bool IsValid() =>
        Kind == DimensionKind.Choice
            ? Values.Count > 0
            : double.IsFinite(High - Low) && Low <= High && Step >= 1 && (Kind != DimensionKind.LogUniform || Low > 0);

    /// <summary>How many values there are; null for a continuous range.</summary>
    public long? Count() =>
        Kind switch
        {
            DimensionKind.Choice => Values.Count,
            DimensionKind.Integer => (long)((High - Low) / Step) + 1,
            _ => null,
        };

    /// <summary>A real has four significant digits, so that it can be read and typed again.</summary>
    public string At(double place)
    {
        long Index() => Math.Min((long)(place * Count()!.Value), Count()!.Value - 1);
        string Rounded(double value) =>
            Csv.Number(Math.Clamp(Number(value.ToString("G4", CultureInfo.InvariantCulture)), Low, High)).ToLowerInvariant();
        return Kind switch
        {
            DimensionKind.Choice => Values[(int)Index()],
            DimensionKind.Integer => Csv.Number(Low + (Index() * Step)),
            DimensionKind.Uniform => Rounded(double.Lerp(Low, High, place)),
            _ => Rounded(Low * Math.Pow(High / Low, place)),
        };
    }

    public double PlaceOf(string value) =>
        Kind switch
        {
            DimensionKind.Choice => (Values.ToList().IndexOf(value) + 0.5) / Values.Count,
            DimensionKind.Integer => (((Number(value) - Low) / Step) + 0.5) / Count()!.Value,
            _ when Low == High => 0.5,
            DimensionKind.Uniform => (Number(value) - Low) / (High - Low),
            _ => Math.Log(Number(value) / Low) / Math.Log(High / Low),
        };

    public override string ToString() =>
        Kind == DimensionKind.Choice
            ? $"{Option} from [{string.Join(", ", Values)}]"
            : FormattableString.Invariant($"{Option} {ModelOptions.Text(Kind)} from {Low} to {High}")
                + (Step == 1 ? "" : FormattableString.Invariant($" by {Step}"));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
