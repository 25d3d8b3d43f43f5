namespace TrafficTft;

/// <summary>Where each of a network's parameters lies in its one flat buffer.</summary>
internal sealed class WeightLayout
{
    private readonly List<WeightSpec> _specs = [];
    private readonly Dictionary<string, Range> _ranges = new(StringComparer.Ordinal);

    /// <summary>Builds the network once on zeros, to learn what it asks for.</summary>
    public WeightLayout(IArchitecture architecture) => architecture.Build(new VectorOperations(new Arena(), spec =>
    {
        _specs.Add(spec);
        _ranges.Add(spec.Name, Length..(Length += spec.Length));
        return new float[spec.Length];
    }));

    public IReadOnlyList<WeightSpec> Specs => _specs;

    public int Length { get; private set; }

    public Range this[string name] => _ranges[name];

    public Dictionary<string, StoredTensor> ToTensors(float[] weights) =>
        _specs.ToDictionary(spec => spec.Name, spec => new StoredTensor([spec.Groups, spec.Rows, spec.Columns], weights[this[spec.Name]]));

    public float[] FromTensors(IReadOnlyDictionary<string, StoredTensor> tensors) =>
    [
        .. _specs.SelectMany(spec => tensors.GetValueOrDefault(spec.Name) is { } tensor && tensor.Shape.SequenceEqual([spec.Groups, spec.Rows, spec.Columns])
            ? tensor.Values
            : throw new InvalidDataException($"the weight {spec.Name} is absent, or has another shape")),
    ];

    public float[] Initialise(int seed)
    {
        SeededRandom random = new SeededRandom(seed).Fork(0);
        return [.. _specs.SelectMany(spec => Enumerable.Repeat(spec.Initial, spec.Length)).Select(initial => initial.Draw(random))];
    }
}
