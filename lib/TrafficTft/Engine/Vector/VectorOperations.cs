namespace TrafficTft;

/// <summary>Gives a parameter's current values, row-major.</summary>
internal delegate ReadOnlySpan<float> WeightSource(WeightSpec spec);

/// <summary>
/// The operations as vector code on the CPU. The matrices of a TFT are so small that libtorch spends more on each call than on
/// its arithmetic.
/// </summary>
internal sealed class VectorOperations(Arena arena, WeightSource? weights = null) : IOperations<Panel>
{
    public Tape Tape { get; } = new(arena);

    /// <summary>If set, weights are tracked and collected here, and the tape can be run backward.</summary>
    public List<(WeightSpec Spec, Panel Weight)>? Trained { get; init; }

    public DropoutMasks? Masks { get; init; }

    public Panel Weight(WeightSpec spec)
    {
        ReadOnlySpan<float> values = (
            weights ?? throw new InvalidOperationException("Weights are read while a network is built, not while it runs.")
        )(spec);
        Panel weight = new Panel(arena, spec.Groups, spec.Groups * spec.Rows, spec.Columns)
        {
            IsTracked = Trained is not null,
        }.Load(values);
        Trained?.Add((spec, weight));
        return weight;
    }

    public Panel Constant(Block values) =>
        new Panel(arena, values.Groups, values.Groups * values.Rows, values.Columns).Load(values.Values);

    public Panel Linear(Panel x, Panel weight, Panel? bias = null) => Tape.Linear(x, weight, bias);

    public Panel Add(Panel x, Panel y) => Tape.Add(x, y);

    public Panel Multiply(Panel x, Panel y) => Tape.Multiply(x, y);

    public Panel Scale(Panel x, float factor) => Tape.Scale(x, factor);

    public Panel Elu(Panel x) => Tape.Elu(x);

    public Panel Gate(Panel value, Panel gate) => Tape.Gate(value, gate);

    public Panel Norm(Panel x, Panel gain, Panel bias) => Tape.Norm(x, gain, bias);

    public Panel GateAddNorm(Panel x, Panel skip, GatedWeights<Panel> weights) => GatedKernel.Run(Tape, x, skip, weights);

    public Panel NormOfLine(Panel values, LineWeights<Panel> weights) => LineNormKernel.Run(Tape, values, weights);

    public Panel Softmax(Panel x) => Tape.Softmax(x);

    public Panel Dropout(Panel x) => Masks is null ? x : Tape.Dropout(x, Masks);

    public Panel Lookup(Panel table, Panel codes, int column) => Tape.Lookup(table, codes, column);

    public Panel Concat(Panel first, Panel second) => Tape.Concat(first, second);

    public Panel Slice(Panel x, int start, int count) => Tape.Slice(x, start, count);

    public Panel Gather(Panel x, IReadOnlyList<int> groups) => Tape.Gather(x, groups);

    public Panel SumOfGroups(Panel x) => Tape.SumOfGroups(x);

    public Panel SwapGroupsAndRows(Panel x) => Tape.SwapGroupsAndRows(x);

    public Panel Transpose(Panel x) => Tape.Transpose(x);

    public (Panel Output, LstmState<Panel> State) Lstm(Panel x, LstmWeights<Panel> weights, LstmState<Panel>? initial) =>
        LstmKernel.Run(Tape, x, weights, initial);

    public Panel PerVariable(Panel reals) => Tape.PerVariable(reals);

    public Panel Mix(Panel weights, IReadOnlyList<Panel> categoricals, Panel? reals) => Tape.Mix(weights, categoricals, reals);
}
