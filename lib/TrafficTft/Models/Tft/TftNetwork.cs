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
    (T Selected, T Weights)? Static, (T Selected, T Weights) Past, (T Selected, T Weights) Future, T Local, T Enriched, T[] Attention, T Fused, T Quantiles);

/// <summary>The Temporal Fusion Transformer of Lim, Arik, Loeff and Pfister, in the form that pytorch-forecasting gives it.</summary>
internal sealed class TftNetwork<T> : IForwardPass<T>
    where T : class
{
    private readonly int _history;
    private readonly int _horizon;
    private readonly StaticEncoder? _static;
    private readonly VariableSelection<T> _pastSelection;
    private readonly VariableSelection<T> _futureSelection;
    private readonly LstmWeights<T> _encoder;
    private readonly LstmWeights<T> _decoder;
    private readonly GateAddNorm<T> _lstmGate;
    private readonly GatedResidual<T> _enrichment;
    private readonly InterpretableAttention<T> _attention;
    private readonly GateAddNorm<T> _attentionGate;
    private readonly GatedResidual<T> _feedForward;
    private readonly GateAddNorm<T> _outputGate;
    private readonly Dense<T> _output;

    public TftNetwork(IOperations<T> ops, TftArchitecture shape)
    {
        int size = shape.HiddenSize;
        bool hasStatic = shape.Inputs.Static.Count > 0;
        var known = Embeddings<T>.Of(ops, shape, CovariateRole.Known);
        var observed = Embeddings<T>.Of(ops, shape, CovariateRole.Observed);
        (_history, _horizon) = (shape.Inputs.History, shape.Inputs.Horizon);
        _static = hasStatic ? new StaticEncoder(ops, shape) : null;
        _pastSelection = new(ops, "past_selection", shape, known.Then(ops, observed), hasStatic);
        _futureSelection = new(ops, "future_selection", shape, known, hasStatic);
        _encoder = Lstm(ops, "lstm.encoder", size);
        _decoder = Lstm(ops, "lstm.decoder", size);
        _lstmGate = new(ops, "lstm.gate", size, size);
        _enrichment = new(ops, "enrichment", size, hasStatic);
        _attention = new(ops, "attention", shape);
        _attentionGate = new(ops, "attention.gate", size, size);
        _feedForward = new(ops, "feed_forward", size);
        _outputGate = new(ops, "feed_forward.output_gate", size, size);
        _output = new(ops, "output", size, shape.Outputs, Initial.ByFanIn(size), Initial.ByFanIn(size));
    }

    public T Forward(IOperations<T> operations, NetworkInputs<T> inputs) => Trace(operations, inputs).Quantiles;

    public TftTrace<T> Trace(IOperations<T> ops, NetworkInputs<T> inputs)
    {
        // Static inputs become four contexts, which condition everything after.
        (T Selected, T Weights)? statics = _static?.Selection.Apply(ops, inputs.Static);
        Contexts? contexts = statics is { Selected: var summary } ? _static!.Encode(ops, summary) : null;

        // Variable selection turns each step's inputs into one vector.
        (T Selected, T Weights) past = _pastSelection.Apply(ops, inputs.Past, contexts?.Selection);
        (T Selected, T Weights) future = _futureSelection.Apply(ops, inputs.Future, contexts?.Selection);

        // Two LSTMs, one after the other, put each step in its local context.
        (T encoded, LstmState<T> state) = ops.Lstm(past.Selected, _encoder, contexts?.State);
        (T decoded, _) = ops.Lstm(future.Selected, _decoder, state);
        T local = _lstmGate.Apply(ops, ops.Dropout(ops.Concat(encoded, decoded)), skip: ops.Concat(past.Selected, future.Selected));

        // Enriched with the static context, each forecast step attends to the steps before it.
        T enriched = _enrichment.Apply(ops, local, contexts?.Enrichment);
        T queries = ops.Slice(enriched, _history, _horizon); // [horizon, windows, hidden]
        (T attended, T[] attention) = _attention.Apply(ops, queries, enriched);
        T temporal = _attentionGate.Apply(ops, ops.Dropout(attended), skip: queries);

        // A last gate can pass over the whole attention block, and one linear map gives every quantile.
        T fused = _outputGate.Apply(ops, _feedForward.Apply(ops, temporal), skip: ops.Slice(local, _history, _horizon));
        return new(statics, past, future, local, enriched, attention, fused, _output.Apply(ops, fused));
    }

    private static LstmWeights<T> Lstm(IOperations<T> ops, string name, int size)
    {
        Dense<T> Map(string part) => new(ops, $"{name}.{part}", size, size, Initial.ByFanIn(size), Initial.ByFanIn(size), groups: 4);
        (Dense<T> input, Dense<T> recurrent) = (Map("input"), Map("recurrent"));
        return new(input.Weight, recurrent.Weight, ops.Add(input.Bias!, recurrent.Bias!));
    }

    private sealed record Contexts(T Selection, LstmState<T> State, T Enrichment);

    private sealed class StaticEncoder(IOperations<T> operations, TftArchitecture shape)
    {
        private readonly GatedResidual<T> _selection = new(operations, "static_context.selection", shape.HiddenSize);
        private readonly GatedResidual<T> _hidden = new(operations, "static_context.hidden", shape.HiddenSize);
        private readonly GatedResidual<T> _cell = new(operations, "static_context.cell", shape.HiddenSize);
        private readonly GatedResidual<T> _enrichment = new(operations, "static_context.enrichment", shape.HiddenSize);

        public VariableSelection<T> Selection { get; } =
            new(operations, "static_selection", shape, Embeddings<T>.Of(operations, shape, CovariateRole.Static), takesContext: false);

        public Contexts Encode(IOperations<T> ops, T summary) =>
            new(_selection.Apply(ops, summary), new(_hidden.Apply(ops, summary), _cell.Apply(ops, summary)), _enrichment.Apply(ops, summary));
    }
}
