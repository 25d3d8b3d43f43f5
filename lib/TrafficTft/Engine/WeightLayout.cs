namespace TrafficTft;

/// <summary>A network written in <see cref="IOperations{T}"/>, whose weights are known by building it.</summary>
internal interface IPortableNetwork
{
    void AskForWeights(IOperations<Panel> operations);
}

/// <summary>Where each of a network's parameters lies in its one flat buffer.</summary>
internal sealed class WeightLayout
{
    private const int MostParameters = 100_000_000;
    private readonly List<WeightSpec> _specs = [];
    private readonly Dictionary<string, Range> _ranges = new(StringComparer.Ordinal);

    public WeightLayout() { }

    /// <summary>Builds the network once on zeros, to learn what it asks for.</summary>
    public WeightLayout(IPortableNetwork network) =>
        network.AskForWeights(new VectorOperations(new Arena(), spec => new float[Add(spec).Length]));

    public IReadOnlyList<WeightSpec> Specs => _specs;

    public int Length { get; private set; }

    public Range this[string name] => _ranges[name];

    public WeightSpec Add(WeightSpec spec)
    {
        BadInputException.ThrowUnless(
            Length + ((long)spec.Groups * spec.Rows * spec.Columns) <= MostParameters,
            $"The network would have more than the limit of {Words.Count(MostParameters, "parameter")}. Choose smaller sizes, or fewer sensors."
        );
        _specs.Add(spec);
        _ranges.Add(spec.Name, Length..(Length += spec.Length));
        return spec;
    }

    public Dictionary<string, StoredTensor> ToTensors(float[] weights) =>
        _specs.ToDictionary(
            spec => spec.Name,
            spec => new StoredTensor([spec.Groups, spec.Rows, spec.Columns], weights[this[spec.Name]])
        );

    public float[] FromTensors(IReadOnlyDictionary<string, StoredTensor> tensors) =>
        [
            .. _specs.SelectMany(spec =>
                tensors.GetValueOrDefault(spec.Name) is { } tensor
                && tensor.Shape.SequenceEqual([spec.Groups, spec.Rows, spec.Columns])
                    ? tensor.Values
                    : throw new InvalidDataException($"the weight {spec.Name} is absent, or has another shape")
            ),
        ];

    public float[] Initialise(int seed)
    {
        SeededRandom random = new SeededRandom(seed).Fork(0);
        return
        [
            .. _specs.SelectMany(spec => Enumerable.Repeat(spec.Initial, spec.Length)).Select(initial => initial.Draw(random)),
        ];
    }
}
