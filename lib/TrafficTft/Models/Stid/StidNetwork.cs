namespace TrafficTft;

internal sealed record StidArchitecture(InputLayout Inputs, int EmbeddingSize, int Layers, int Outputs) : IArchitecture
{
    public int StepSize { get; init; }

    public int StepLayers { get; init; }

    public int ShardSize => 64;

    public IForwardPass<T> Build<T>(IOperations<T> operations)
        where T : class => new StidNetwork<T>(operations, this);
}

/// <summary>The window's embedding and each identity's, laid end to end, then residual layers, then a head for the steps ahead.</summary>
internal sealed class StidNetwork<T> : IForwardPass<T>
    where T : class
{
    private readonly int _history;
    private readonly WindowMap<T> _window;
    private readonly Dense<T>? _staticReals;
    private readonly T _windowPlace;
    private readonly T[] _staticIdentities;
    private readonly T[] _timeIdentities;
    private readonly (Dense<T> First, Dense<T> Second)[] _layers;
    private readonly (Dense<T> Summary, StepHead<T> Head)? _shared;
    private readonly LinearHead? _linear;

    public StidNetwork(IOperations<T> ops, StidArchitecture shape)
    {
        (InputLayout inputs, int part) = (shape.Inputs, shape.EmbeddingSize);
        int size = part * (1 + inputs.Static.Categoricals.Count + inputs.Past.Categoricals.Count);
        Dense<T> Layer(string name, int from, int to, int groups = 1) =>
            new(ops, name, from, to, Initial.ByFanIn(from * groups), Initial.Zero, groups);

        // Multiplying by a slice of the identity matrix puts a part in its place, so that adding the parts lays them end to end.
        T Place(int index) => ops.Constant(Block.Of(1, part, size, (_, row, column) => column == (index * part) + row ? 1 : 0));
        T Identity(InputVariable input, int index) =>
            ops.Linear(
                Embedding<T>.Of(ops, input.Name, input.Classes, part, Initial.Xavier(input.Classes, part)).Table,
                Place(index)
            );

        _history = inputs.History;
        _window = new(
            ops,
            "window",
            _history,
            inputs.Past.Reals.Count,
            part,
            Initial.ByFanIn(inputs.Past.Reals.Count * _history)
        );
        _staticReals = inputs.Static.Reals.Count > 0 ? Layer("static", inputs.Static.Reals.Count, size) : null;
        _windowPlace = Place(0);
        _staticIdentities = [.. inputs.Static.Categoricals.Select((input, index) => Identity(input, 1 + index))];
        _timeIdentities =
        [
            .. inputs.Past.Categoricals.Select((input, index) => Identity(input, 1 + _staticIdentities.Length + index)),
        ];
        _layers =
        [
            .. Enumerable
                .Range(0, shape.Layers)
                .Select(layer => (Layer($"layer.{layer}.first", size, size), Layer($"layer.{layer}.second", size, size))),
        ];
        if (shape.StepSize > 0)
        {
            _shared = (
                Layer("summary", size, shape.StepSize),
                new(ops, inputs.Future, shape.StepSize, shape.StepLayers, shape.Outputs)
            );
        }
        else
        {
            _linear = new(
                Layer("known", inputs.Future.Reals.Count, size),
                [
                    .. inputs.Future.Categoricals.Select(input =>
                        Embedding<T>.Of(ops, $"ahead.{input.Name}", input.Classes, size, Initial.Zero).Table
                    ),
                ],
                Layer("output", size, shape.Outputs, groups: inputs.Horizon)
            );
        }
    }

    public T Forward(IOperations<T> operations, NetworkInputs<T> inputs)
    {
        T window = _window.Apply(operations, inputs.Past.Reals!); // [1, windows, part]
        T atOrigin = operations.Slice(inputs.Past.Codes!, _history - 1, 1);
        T hidden = Enumerable
            .Empty<T>()
            .Concat(_staticIdentities.Select((table, column) => operations.Lookup(table, inputs.Static.Codes!, column)))
            .Concat(_timeIdentities.Select((table, column) => operations.Lookup(table, atOrigin, column)))
            .Aggregate(operations.Linear(window, _windowPlace), operations.Add);
        hidden = _staticReals is null ? hidden : operations.Add(hidden, _staticReals.Apply(operations, inputs.Static.Reals!));
        foreach ((Dense<T> first, Dense<T> second) in _layers)
        {
            hidden = operations.Add(
                second.Apply(operations, operations.Dropout(operations.Elu(first.Apply(operations, hidden)))),
                hidden
            );
        }

        return _shared is { } shared
            ? shared.Head.Apply(operations, shared.Summary.Apply(operations, hidden), inputs.Wanted(operations))
            : _linear!.Apply(operations, hidden, inputs.Future); // [horizon, windows, levels]
    }

    private sealed record LinearHead(Dense<T> Known, T[] Categories, Dense<T> Output)
    {
        public T Apply(IOperations<T> ops, T hidden, InputValues<T> known)
        {
            T ahead = Categories
                .Select((table, column) => ops.Lookup(table, known.Codes!, column))
                .Aggregate(Known.Apply(ops, known.Reals!), ops.Add);
            return Output.Apply(ops, ops.Add(ahead, hidden));
        }
    }
}
