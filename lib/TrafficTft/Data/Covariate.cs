namespace TrafficTft;

/// <summary>When a covariate's values become available. Only static and known values reach the future.</summary>
public enum CovariateRole
{
    /// <summary>One value for each sensor, such as its number of lanes.</summary>
    Static,

    /// <summary>Known in advance, such as planned road works.</summary>
    Known,

    /// <summary>Known only once it has happened, such as measured rain.</summary>
    Observed,
}

/// <summary>A column beside the readings: numbers or categories, by sensor, by step, or by both.</summary>
public sealed class Covariate
{
    private readonly Series[] _series;

    /// <summary>One series for each sensor, or a single one that all share. A static covariate's series have one step.</summary>
    internal Covariate(string name, CovariateRole role, Series[] series, IReadOnlyList<string>? categories = null)
    {
        BadInputException.ThrowUnless(!string.IsNullOrWhiteSpace(name), "A covariate needs a name.");
        BadInputException.ThrowUnless(series.Length > 0, $"The covariate '{name}' has no values.");
        (Name, Role, _series, Categories) = (name, role, series, categories);
    }

    /// <summary>The column's name, which explanations use.</summary>
    public string Name { get; }

    /// <summary>When its values become available.</summary>
    public CovariateRole Role { get; }

    /// <summary>The labels that its values index, or null if it holds numbers.</summary>
    public IReadOnlyList<string>? Categories { get; }

    internal IReadOnlyList<Series> Series => _series;

    /// <summary>The number, or the index into <see cref="Categories"/>; NaN where it is missing.</summary>
    public double this[int sensor, int step] => SeriesOf(sensor)[Role == CovariateRole.Static ? 0 : step];

    /// <summary>A number for each sensor.</summary>
    public static Covariate Static(string name, IReadOnlyList<double> bySensor)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(bySensor);
        return Numbers(name, CovariateRole.Static, [.. bySensor.Select(value => new[] { value })]);
    }

    /// <summary>A category for each sensor.</summary>
    public static Covariate Static(string name, IReadOnlyList<string> bySensor)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(bySensor);
        return Labels(name, CovariateRole.Static, [.. bySensor.Select(label => new[] { label })]);
    }

    /// <summary>Numbers by step: one list that all sensors share, or a list for each. Known values run on past the last reading.</summary>
    public static Covariate Numbers(string name, CovariateRole role, params IReadOnlyList<double>[] bySensor)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(bySensor);
        BadInputException.ThrowUnless(
            !bySensor.Any(values => values.Any(double.IsInfinity)),
            $"The covariate '{name}' holds an infinite value. Use NaN for a missing one."
        );
        return new(name, role, [.. bySensor.Select(TrafficTft.Series.Of)]);
    }

    /// <summary>Categories by step, null where missing: one list that all sensors share, or a list for each.</summary>
    public static Covariate Labels(string name, CovariateRole role, params IReadOnlyList<string?>[] bySensor)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentNullException.ThrowIfNull(bySensor);
        string[] categories =
        [
            .. bySensor.SelectMany(labels => labels).OfType<string>().Distinct().Order(StringComparer.Ordinal),
        ];
        Series Encode(IReadOnlyList<string?> labels) =>
            TrafficTft.Series.Of(labels.Count, step =>
                labels[step] is { } label ? Array.BinarySearch(categories, label, StringComparer.Ordinal) : double.NaN
            );
        return new(name, role, [.. bySensor.Select(Encode)], categories);
    }

    internal Series SeriesOf(int sensor) => _series[_series.Length == 1 ? 0 : sensor];

    internal Covariate Skip(int steps) =>
        Role == CovariateRole.Static ? this : new(Name, Role, [.. _series.Select(series => series.Skip(steps))], Categories);

    internal Covariate Only(IEnumerable<int> sensors) =>
        _series.Length == 1 ? this : new(Name, Role, [.. sensors.Select(SeriesOf)], Categories);

    internal Covariate Take(int steps) =>
        Role == CovariateRole.Observed ? new(Name, Role, [.. _series.Select(series => series.Take(steps))], Categories) : this;
}
