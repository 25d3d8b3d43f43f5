namespace TrafficTft;

/// <summary>What training learned about one input: a real's scale, or a categorical's classes in ordinal order.</summary>
internal sealed record ColumnEncoding(string Name, CovariateRole Role, InputScaling Scaling, Scale Scale, string[]? Classes)
{
    /// <summary>The class of a missing category.</summary>
    public const string Missing = "";

    public InputVariable Variable() => new(Name, Role, Classes?.Length ?? 0);

    public static ColumnEncoding Fit(InputColumn column, int sensors, int steps)
    {
        IEnumerable<double> values = column.Values(sensors, steps);
        if (column.Categories is not null)
        {
            string[] classes =
            [
                .. values.Distinct().Select(value => LabelOf(column, value)).Distinct().Order(StringComparer.Ordinal),
            ];
            return new(column.Name, column.Role, InputScaling.None, Scale.Identity, classes);
        }

        return new(
            column.Name,
            column.Role,
            column.Scaling,
            column.Scaling == InputScaling.Pooled ? Standard(values) : Scale.Identity,
            null
        );
    }

    public static string LabelOf(InputColumn column, double value) =>
        double.IsNaN(value) ? Missing : column.Categories![(int)value];

    /// <summary>A class that training never saw gets the code after the last.</summary>
    public int CodeOf(string label) =>
        Array.BinarySearch(Classes!, label, StringComparer.Ordinal) is >= 0 and int code ? code : Classes!.Length;

    private static Scale Standard(IEnumerable<double> values)
    {
        (long count, double mean, double squares) = Statistics.Moments(values);
        double deviation = Math.Sqrt(squares / count);
        return count == 0 ? Scale.Identity : new Scale(mean, deviation > 1e-12 * Math.Abs(mean) ? deviation : 1);
    }
}
