namespace TrafficTft;

/// <summary>
/// Attention over a sensor's own earlier days. Each head pools the days' terms: how that day differed from the usual, and how the
/// present differs from that day. A small network then says how much of each pooled term goes into the forecast.
/// </summary>
internal sealed class LikeDayNetwork<T>
    where T : class
{
    private const int DaySize = 32;
    private const int HiddenSize = 128;
    private const int Blocks = 2;
    private const int Heads = LikeDayBatch.Heads;
    private const int Terms = LikeDayBatch.Terms;

    private readonly Dense<T> _context;
    private readonly Dense<T> _query;
    private readonly Dense<T> _day;
    private readonly Dense<T> _mix;
    private readonly Dense<T> _scores;
    private readonly Dense<T> _pooledDays;
    private readonly Dense<T> _pooledTerms;
    private readonly (Dense<T> Value, Dense<T> Gate)[] _blocks;
    private readonly Dense<T> _shares;
    private readonly Dense<T> _output;

    public LikeDayNetwork(IOperations<T> ops)
    {
        Dense<T> Layer(string name, int from, int to, int groups = 1) =>
            new(ops, name, from, to, Initial.ByFanIn(from * groups), Initial.Zero, groups);

        _context = Layer("context", LikeDayBatch.ContextInputs, HiddenSize);
        _query = Layer("query", HiddenSize, DaySize);
        _day = Layer("day", LikeDayBatch.DayInputs, DaySize);
        _mix = Layer("mix", DaySize, DaySize);
        _scores = new(ops, "scores", DaySize, Heads, Initial.Xavier(DaySize, Heads), bias: null);
        _pooledDays = Layer("pooled.days", DaySize, HiddenSize, Heads);
        _pooledTerms = Layer("pooled.terms", Terms, HiddenSize, Heads);
        _blocks =
        [
            .. Enumerable
                .Range(0, Blocks)
                .Select(block =>
                    (Layer($"block.{block}.value", HiddenSize, HiddenSize), Layer($"block.{block}.gate", HiddenSize, HiddenSize))
                ),
        ];
        _shares = new(ops, "shares", HiddenSize, Terms, Initial.Zero, Initial.Zero, Heads + 1);
        _output = new(ops, "output", HiddenSize, Calibration.Levels.Count, Initial.Zero, Initial.Zero);
    }

    /// <summary>The quantiles [1, rows, levels] in each sensor's unit, and the attention [rows, heads, days].</summary>
    public (T Quantiles, T Attention) Forward(IOperations<T> ops, LikeDayBatch batch)
    {
        T context = _context.Apply(ops, ops.Constant(batch.Context));
        T query = _query.Apply(ops, ops.Elu(context));
        T days = ops.Elu(ops.Add(_day.Apply(ops, ops.Constant(batch.Days)), query));
        days = ops.SwapGroupsAndRows(ops.Elu(_mix.Apply(ops, days))); // [rows, days, size]

        T attention = ops.Softmax(ops.Add(ops.Transpose(_scores.Apply(ops, days)), ops.Constant(batch.Mask)));
        T pooledDays = ops.SwapGroupsAndRows(ops.Linear(attention, days)); // [heads, rows, size]
        T pooledTerms = ops.SwapGroupsAndRows(ops.Linear(attention, ops.Constant(batch.DayTerms)));

        T pooled = ops.SumOfGroups(ops.Add(_pooledDays.Apply(ops, pooledDays), _pooledTerms.Apply(ops, pooledTerms)));
        T hidden = ops.Elu(ops.Add(pooled, context));
        foreach ((Dense<T> value, Dense<T> gate) in _blocks)
        {
            hidden = ops.Add(ops.Gate(value.Apply(ops, hidden), gate.Apply(ops, hidden)), hidden);
        }

        T terms = ops.Concat(pooledTerms, ops.Constant(batch.ContextTerms)); // [heads + 1, rows, terms]
        T shares = _shares.Apply(ops, ops.Gather(hidden, new int[Heads + 1]));
        T toEachLevel = ops.Constant(Block.Of(1, Terms, Calibration.Levels.Count, (_, _, _) => 0.25));
        T shift = ops.Linear(ops.SumOfGroups(ops.Multiply(shares, terms)), toEachLevel);
        return (ops.Add(_output.Apply(ops, hidden), shift), attention);
    }
}

/// <summary>That network in vector code.</summary>
internal sealed class LikeDayPass() : VectorNetwork<LikeDayBatch>(Layout, Rows, dropout: 0)
{
    /// <summary>So many rows are passed at once. Their values then fit a core's cache.</summary>
    public const int Rows = 64;

    public static WeightLayout Layout { get; } = new(new Builder());

    /// <summary>[rows, heads, days]</summary>
    public static Block AttentionOf(float[] weights, LikeDayBatch batch)
    {
        var operations = new VectorOperations(new Arena(), spec => weights.AsSpan(Layout[spec.Name]));
        return new LikeDayNetwork<Panel>(operations).Forward(operations, batch).Attention.ToBlock();
    }

    protected override Panel Forward(VectorOperations operations, LikeDayBatch batch) =>
        new LikeDayNetwork<Panel>(operations).Forward(operations, batch).Quantiles;

    private sealed class Builder : IPortableNetwork
    {
        public void AskForWeights(IOperations<Panel> operations) => _ = new LikeDayNetwork<Panel>(operations);
    }
}
