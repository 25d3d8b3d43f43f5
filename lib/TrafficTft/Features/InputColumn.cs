namespace TrafficTft;

/// <summary>What an input's value depends on. A value that does not vary by sensor, or by step, is stored once.</summary>
[Flags]
internal enum Varies
{
    BySensor = 1,
    ByStep = 2,
    ByBoth = BySensor | ByStep,

    /// <summary>By the place in the window, counted from 0 at the first forecast step.</summary>
    ByPosition = 4,
}

internal enum InputScaling
{
    None,

    /// <summary>One mean and one population standard deviation over all sensors' training rows.</summary>
    Pooled,

    /// <summary>As the readings are scaled, sensor by sensor.</summary>
    Target,
}

/// <summary>One input of a network, in original units. <paramref name="Read"/> takes a sensor and a step, and gives NaN for no value.</summary>
internal sealed record InputColumn(string Name, CovariateRole Role, Varies Varies, Func<int, int, double> Read)
{
    public InputScaling Scaling { get; init; } = InputScaling.Pooled;

    /// <summary>Whether the encoding alone fixes its values, so that an exported model can hold them.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Whether a real that varies by step has its gaps filled in stages, window by window. Otherwise they stand at the training mean.</summary>
    public bool FillsGaps { get; init; }

    /// <summary>The labels that the values index, or null for a real.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    public static InputColumn Of(Covariate covariate)
    {
        Varies varies =
            covariate.Role == CovariateRole.Static ? Varies.BySensor
            : covariate.Series.Count == 1 ? Varies.ByStep
            : Varies.ByBoth;
        return new(covariate.Name, covariate.Role, varies, (sensor, step) => covariate[sensor, step])
        {
            Categories = covariate.Categories,
        };
    }

    public InputColumn AsCategories(int sensors, int steps)
    {
        double[] distinct = Statistics.Sorted(Values(sensors, steps).Distinct());
        return this with
        {
            Categories = [.. distinct.Select(Csv.Number)],
            Read = (sensor, step) => Array.BinarySearch(distinct, Read(sensor, step)) is >= 0 and int code ? code : double.NaN,
        };
    }

    /// <summary>The values over the first <paramref name="steps"/> steps, without the repeats that <see cref="Varies"/> implies.</summary>
    public IEnumerable<double> Values(int sensors, int steps)
    {
        for (int sensor = 0; sensor < (Varies.HasFlag(Varies.BySensor) ? sensors : 1); sensor++)
        {
            for (int step = 0; step < (Varies.HasFlag(Varies.ByStep) ? steps : 1); step++)
            {
                yield return Read(sensor, step);
            }
        }
    }
}
