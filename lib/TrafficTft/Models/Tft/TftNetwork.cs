namespace TrafficTft;

/// <summary>What each block of one forward pass gave. Shapes are [steps, windows, hidden] unless stated.</summary>
/// <param name="Static">The selected static vector and its weights; null without static inputs.</param>
/// <param name="Past">The selected history and its weights [history, windows, inputs].</param>
/// <param name="Future">The selected horizon and its weights.</param>
/// <param name="Local">After the LSTMs and their gate.</param>
/// <param name="Enriched">After static enrichment.</param>
/// <param name="Attention">Each head's weights, [windows, horizon, steps].</param>
/// <param name="Fused">After attention, the feed-forward network and their gates.</param>
/// <param name="Quantiles">Raw outputs, [horizon, windows, levels].</param>
internal sealed record TftTrace<T>(
    (T Selected, T Weights)? Static,
    (T Selected, T Weights) Past,
    (T Selected, T Weights) Future,
    T Local,
    T Enriched,
    T[] Attention,
    T Fused,
    T Quantiles
)
{
    /// <summary>The weights of other sensors, [windows, 1, candidates]; null without that block.</summary>
    public T? SensorWeights { get; init; }
}

/// <summary>The Temporal Fusion Transformer of Lim, Arik, Loeff and Pfister, in the form that pytorch-forecasting gives it.</summary>
internal sealed class TftNetwork<T> : IForwardPass<T>
    where T : class
{
    private readonly int _history;
    private readonly DecoderPlan _plan;
    private readonly StaticEncoder? _static;
    private readonly VariableSelection<T> _pastSelection;
    private readonly VariableSelection<T> _futureSelection;
    private readonly Recurrence? _recurrence;
    private readonly GatedResidual<T> _enrichment;
    private readonly (InterpretableAttention<T> Heads, GateAddNorm<T> Gate)? _attention;
    private readonly GatedResidual<T> _feedForward;
    private readonly GateAddNorm<T> _outputGate;
    private readonly Dense<T>? _output;
    private readonly FineDecoder<T>? _fine;
    private readonly (SensorAttention<T> Attention, T ToSelectable)? _sensors;
    private readonly LinearPath<T>? _linearPath;

    public TftNetwork(IOperations<T> ops, TftArchitecture shape)
    {
        (int size, TftBlocks has) = (shape.HiddenSize, shape.Blocks);
        bool hasStatic = has.StaticEncoders && shape.Inputs.Static.Count > 0;
        var known = Embeddings<T>.Of(ops, shape, CovariateRole.Known);
        var observed = Embeddings<T>.Of(ops, shape, CovariateRole.Observed);
        _history = shape.Inputs.History;
        _plan = shape.Decoder;
        _static = hasStatic ? new StaticEncoder(ops, shape) : null;
        _pastSelection = new(ops, "past_selection", shape, known.Then(ops, observed), hasStatic);
        _futureSelection = new(
            ops,
            "future_selection",
            shape,
            known.Then(ops, Embeddings<T>.Of(ops, shape, CovariateRole.Known, aheadOnly: true)),
            hasStatic
        );
        _recurrence = has.Lstm
            ? new(Lstm(ops, "lstm.encoder", size), Lstm(ops, "lstm.decoder", size), new(ops, "lstm.gate", size, size, has.Gating))
            : null;
        _enrichment = new(ops, "enrichment", size, has.Gating, hasStatic);
        _attention = has.Attention ? (new(ops, "attention", shape), new(ops, "attention.gate", size, size, has.Gating)) : null;
        _feedForward = new(ops, "feed_forward", size, has.Gating);
        _outputGate = new(ops, "feed_forward.output_gate", size, size, has.Gating);
        if (shape.StepSize > 0)
        {
            _fine = new(ops, shape);
        }
        else
        {
            _output = new(ops, "output", size, shape.Outputs, Initial.ByFanIn(size), Initial.ByFanIn(size));
        }
        _linearPath = has.LinearPath && _fine is null ? new(ops, shape.Inputs, shape.Outputs) : null;

        if (hasStatic && shape.Candidates > 0)
        {
            IReadOnlyList<InputVariable> all = shape.Inputs.Static.Reals;
            IReadOnlyList<InputVariable> kept = shape.Selectable.Static.Reals;
            _sensors = (
                new(ops, shape),
                ops.Constant(Block.Of(1, all.Count, kept.Count, (_, from, to) => all[from] == kept[to] ? 1 : 0))
            );
        }
    }

    public T Forward(IOperations<T> operations, NetworkInputs<T> inputs) => Trace(operations, inputs).Quantiles;

    public TftTrace<T> Trace(IOperations<T> ops, NetworkInputs<T> inputs)
    {
        T? staticReals = inputs.Static.Reals;
        if (_sensors is { ToSelectable: var toSelectable })
        {
            inputs = inputs with { Static = inputs.Static with { Reals = ops.Linear(staticReals!, toSelectable) } };
        }

        // Static inputs, and what the sensor hears of others, become four contexts, which condition everything after.
        (T Selected, T Weights)? statics = _static?.Selection.Apply(ops, inputs.Static);
        (T Heard, T Weights)? others = _sensors?.Attention.Apply(ops, staticReals!, statics!.Value.Selected);
        T? summary = others is { Heard: var heard } ? ops.Add(statics!.Value.Selected, heard) : statics?.Selected;
        Contexts? contexts = summary is null ? null : _static!.Encode(ops, summary);

        // Variable selection turns each step's inputs into one vector. A decoder position reads the middle step of its stretch.
        int positions = _plan.Middles.Count;
        T? Coarse(T? values) =>
            values is null || positions == _plan.PositionOfStep.Count ? values : ops.Gather(values, _plan.Middles);
        var ahead = new InputValues<T>(Coarse(inputs.Future.Reals), Coarse(inputs.Future.Codes));
        (T Selected, T Weights) past = _pastSelection.Apply(ops, inputs.Past, contexts?.Selection);
        (T Selected, T Weights) future = _futureSelection.Apply(ops, ahead, contexts?.Selection);

        // Two LSTMs, one after the other, put each step in its local context.
        T local = ops.Concat(past.Selected, future.Selected);
        if (_recurrence is { } lstm)
        {
            (T encoded, LstmState<T> state) = ops.Lstm(past.Selected, lstm.Encoder, contexts?.State);
            (T decoded, _) = ops.Lstm(future.Selected, lstm.Decoder, state);
            local = lstm.Gate.Apply(ops, ops.Dropout(ops.Concat(encoded, decoded)), skip: local);
        }

        // Enriched with the static context, each forecast step attends to the steps before it.
        T enriched = _enrichment.Apply(ops, local, contexts?.Enrichment);
        (T temporal, T[] attention) = (ops.Slice(enriched, _history, positions), []); // [positions, windows, hidden]
        if (_attention is { } block)
        {
            (T attended, attention) = block.Heads.Apply(ops, temporal, enriched);
            temporal = block.Gate.Apply(ops, ops.Dropout(attended), skip: temporal);
        }

        // A last gate can pass over the whole attention block, and the quantiles come from one linear map or the fine decoder.
        T fused = _outputGate.Apply(ops, _feedForward.Apply(ops, temporal), skip: ops.Slice(local, _history, positions));
        T quantiles = _fine?.Apply(ops, inputs, fused, future.Weights, summary) ?? _output!.Apply(ops, fused);
        return new(
            statics,
            past,
            future,
            local,
            enriched,
            attention,
            fused,
            _linearPath is null ? quantiles : ops.Add(quantiles, _linearPath.Apply(ops, inputs))
        )
        {
            SensorWeights = others?.Weights,
        };
    }

    private static LstmWeights<T> Lstm(IOperations<T> ops, string name, int size)
    {
        Dense<T> Map(string part) =>
            new(ops, $"{name}.{part}", size, size, Initial.ByFanIn(size), Initial.ByFanIn(size), groups: 4);
        (Dense<T> input, Dense<T> recurrent) = (Map("input"), Map("recurrent"));
        return new(input.Weight, recurrent.Weight, ops.Add(input.Bias!, recurrent.Bias!));
    }

    private sealed record Recurrence(LstmWeights<T> Encoder, LstmWeights<T> Decoder, GateAddNorm<T> Gate);

    private sealed record Contexts(T Selection, LstmState<T> State, T Enrichment);

    private sealed class StaticEncoder(IOperations<T> operations, TftArchitecture shape)
    {
        private readonly GatedResidual<T> _selection = new(
            operations,
            "static_context.selection",
            shape.HiddenSize,
            shape.Blocks.Gating
        );
        private readonly GatedResidual<T> _hidden = new(
            operations,
            "static_context.hidden",
            shape.HiddenSize,
            shape.Blocks.Gating
        );
        private readonly GatedResidual<T> _cell = new(operations, "static_context.cell", shape.HiddenSize, shape.Blocks.Gating);
        private readonly GatedResidual<T> _enrichment = new(
            operations,
            "static_context.enrichment",
            shape.HiddenSize,
            shape.Blocks.Gating
        );

        public VariableSelection<T> Selection { get; } =
            new(
                operations,
                "static_selection",
                shape,
                Embeddings<T>.Of(operations, shape, CovariateRole.Static),
                takesContext: false
            );

        public Contexts Encode(IOperations<T> ops, T summary) =>
            new(
                _selection.Apply(ops, summary),
                new(_hidden.Apply(ops, summary), _cell.Apply(ops, summary)),
                _enrichment.Apply(ops, summary)
            );
    }
}
