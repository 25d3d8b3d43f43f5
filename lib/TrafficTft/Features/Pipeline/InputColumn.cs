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

/// <summary>One sensor over some steps, for which the inputs are computed at once. A set of inputs may add what its columns share.</summary>
internal class SensorSteps(int sensor, StepRange steps)
{
    public int Sensor => sensor;

    public StepRange Steps => steps;
}

/// <summary>The definition of one input. <paramref name="Compute"/> gives a new array with a value for each step, and NaN for none.</summary>
internal sealed record InputColumn(string Name, CovariateRole Role, Varies Varies, Func<SensorSteps, double[]> Compute)
{
    /// <summary>An input whose values need no shared work, given by sensor and step.</summary>
    public InputColumn(string name, CovariateRole role, Varies varies, Func<int, int, double> valueAt)
        : this(name, role, varies, block => block.Steps.Map(step => valueAt(block.Sensor, step))) { }

    public InputScaling Scaling { get; init; } = InputScaling.Pooled;

    /// <summary>Whether the encoding alone fixes its values, so that an exported model can hold them.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Whether a real that varies by step has its gaps filled in stages, window by window. Otherwise they stand at the training mean.</summary>
    public bool FillsGaps { get; init; }

    /// <summary>
    /// For a known input that looks back one season: its length. Steps further ahead than that repeat the first season's values.
    /// </summary>
    public int Season { get; init; } = int.MaxValue;

    /// <summary>Whether a known input is left out of the history, where it would say little and cost much.</summary>
    public bool IsAheadOnly { get; init; }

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

    /// <summary>For an input that needs nothing from its set.</summary>
    public double[] Over(int sensor, StepRange steps) => Compute(new SensorSteps(sensor, steps));

    /// <summary>The same input, with a further step that changes each sensor's values in place.</summary>
    public InputColumn Then(Action<int, double[]> change) =>
        this with
        {
            Compute = block =>
            {
                double[] values = Compute(block);
                change(block.Sensor, values);
                return values;
            },
        };

    /// <summary>The same input, read some steps earlier.</summary>
    public InputColumn Lagged(string name, int steps) =>
        this with
        {
            Name = name,
            Compute = block => Over(block.Sensor, block.Steps.Earlier(steps)),
        };

    public InputColumn AsCategories(int sensors, int steps)
    {
        double[] distinct = Statistics.Sorted(Values(sensors, steps).Distinct());
        double CodeOf(double value) => Array.BinarySearch(distinct, value) is >= 0 and int code ? code : double.NaN;
        return this with
        {
            Categories = [.. distinct.Select(Csv.Number)],
            Compute = block => Array.ConvertAll(Compute(block), CodeOf),
        };
    }

    /// <summary>The values over the first <paramref name="steps"/> steps, without the repeats that <see cref="Varies"/> implies.</summary>
    public IEnumerable<double> Values(int sensors, int steps) =>
        Enumerable
            .Range(0, Varies.HasFlag(Varies.BySensor) ? sensors : 1)
            .SelectMany(sensor => Over(sensor, new StepRange(0, Varies.HasFlag(Varies.ByStep) ? steps : 1)));
}
