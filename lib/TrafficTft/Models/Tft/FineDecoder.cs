namespace TrafficTft;

/// <summary>Spreads the decoder's few positions over every step ahead, and refines each step by its own known inputs.</summary>
internal sealed class FineDecoder<T>
    where T : class
{
    private readonly DecoderPlan _plan;
    private readonly Dense<T> _coarse;
    private readonly WindowMap<T>? _past;
    private readonly Dense<T>? _static;
    private readonly Dense<T>? _context;
    private readonly T _toReals;
    private readonly StepHead<T> _head;

    public FineDecoder(IOperations<T> ops, TftArchitecture shape)
    {
        InputLayout inputs = shape.Selectable;
        int size = shape.StepSize;
        int pastReals = inputs.Past.Reals.Count;
        int staticReals = inputs.Static.Reals.Count;
        _plan = shape.Decoder;
        _coarse = new(
            ops,
            "output",
            shape.HiddenSize,
            size,
            Initial.ByFanIn(shape.HiddenSize),
            Initial.Zero,
            groups: _plan.Middles.Count
        );
        _context =
            shape.Blocks.StaticEncoders && inputs.Static.Count > 0
                ? new(ops, "context", shape.HiddenSize, size, Initial.ByFanIn(shape.HiddenSize), Initial.Zero)
                : null;
        _past = shape.Blocks.LinearPath
            ? new(ops, "linear_path.past", inputs.History, pastReals, size, Initial.ByFanIn(inputs.History * pastReals))
            : null;
        _static =
            shape.Blocks.LinearPath && shape.Blocks.StaticEncoders && staticReals > 0
                ? new(ops, "linear_path.static", staticReals, size, Initial.ByFanIn(staticReals), bias: null)
                : null;
        InputGroup known = inputs.Future;
        _toReals = ops.Constant(
            Block.Of(1, known.Count, known.Reals.Count, (_, input, real) =>
                input == known.Categoricals.Count + real ? known.Count : 0
            )
        );
        _head = new(ops, known, size, shape.StepLayers, shape.Outputs);
    }

    /// <param name="ops">The operations.</param>
    /// <param name="inputs">With a value for every step ahead.</param>
    /// <param name="fused">The decoder's output, [positions, windows, hidden].</param>
    /// <param name="selection">The weights that each position gave its known inputs. Its steps weigh theirs alike.</param>
    /// <param name="statics">The static inputs and what is heard of other sensors, [1, windows, hidden]; null without them.</param>
    public T Apply(IOperations<T> ops, NetworkInputs<T> inputs, T fused, T selection, T? statics)
    {
        T summary = ops.Dropout(_coarse.Apply(ops, fused));
        summary = _context is null ? summary : ops.Add(summary, _context.Apply(ops, statics!));
        summary = _past is null ? summary : ops.Add(summary, _past.Apply(ops, inputs.Past.Reals!));
        summary = _static is null ? summary : ops.Add(summary, _static.Apply(ops, inputs.Static.Reals!));

        IReadOnlyList<int> positions = inputs.Steps is null
            ? _plan.PositionOfStep
            : [.. inputs.Steps.Select(step => _plan.PositionOfStep[step])];
        InputValues<T> known = inputs.Wanted(ops);
        T weights = ops.Gather(ops.Linear(selection, _toReals), positions); // [steps, windows, reals]
        known = known with { Reals = ops.Multiply(known.Reals!, weights) };
        return _head.Apply(ops, ops.Gather(summary, positions), known);
    }
}
