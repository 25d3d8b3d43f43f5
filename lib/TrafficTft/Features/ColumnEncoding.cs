using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>What training learned about one input: a real's scale, or a categorical's classes in ordinal order.</summary>
internal sealed record ColumnEncoding(string Name, CovariateRole Role, InputScaling Scaling, Scale Scale, string[]? Classes)
{
    /// <summary>The class of a missing category.</summary>
    public const string Missing = "";

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsAheadOnly { get; init; }

    public InputVariable Variable() => new(Name, Role, Classes?.Length ?? 0, IsAheadOnly);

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
        )
        {
            IsAheadOnly = column.IsAheadOnly,
        };
    }

    public static string LabelOf(InputColumn column, double value) =>
        double.IsNaN(value) ? Missing : column.Categories![(int)value];

    /// <summary>A class that training never saw gets the code after the last.</summary>
    public int CodeOf(string label) =>
        Array.BinarySearch(Classes!, label, StringComparer.Ordinal) is >= 0 and int code ? code : Classes!.Length;

    /// <summary>The column with each category as its code among the classes of training.</summary>
    public InputColumn Coded(InputColumn column)
    {
        if (Classes is null)
        {
            return column;
        }

        return column.Then(
            (_, values) =>
            {
                for (int index = 0; index < values.Length; index++)
                {
                    values[index] = CodeOf(LabelOf(column, values[index]));
                }
            }
        );
    }

    /// <summary>The column as a network takes it. A missing real stands at its training mean, unless windows fill their gaps.</summary>
    public InputColumn Scaled(InputColumn column, TrafficData data, InputEncoding encoding)
    {
        void ScaleInPlace(int sensor, double[] values)
        {
            bool isReading = Scaling == InputScaling.Target;
            Scale scale = isReading ? encoding.Target.BySensor[data.Sensors[sensor]] : Scale;
            double bound = BoundIn(encoding);
            double missing = column.FillsGaps ? double.NaN : 0;
            bool isAsGiven = Scaling == InputScaling.None;
            for (int index = 0; index < values.Length; index++)
            {
                double scaled = isAsGiven
                    ? values[index]
                    : scale.Apply(isReading ? encoding.Target.Transform(values[index]) : values[index]);
                values[index] = double.IsNaN(scaled) ? missing : double.ClampNative(scaled, -bound, bound);
            }
        }

        return Classes is null ? column.Then(ScaleInPlace) : Coded(column);
    }

    /// <summary>The limit of its scaled values. An input that is not scaled is bounded by its definition.</summary>
    public double BoundIn(InputEncoding encoding) =>
        Scaling != InputScaling.None && encoding.Bound is { } bound ? bound : double.PositiveInfinity;

    private static Scale Standard(IEnumerable<double> values)
    {
        (long count, double mean, double squares) = Statistics.Moments(values);
        double deviation = Math.Sqrt(squares / count);
        return count == 0 ? Scale.Identity : new Scale(mean, deviation > 1e-12 * Math.Abs(mean) ? deviation : 1);
    }
}
