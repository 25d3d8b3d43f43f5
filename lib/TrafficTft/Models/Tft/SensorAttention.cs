namespace TrafficTft;

/// <summary>
/// Attention across sensors. Each window scores a fixed number of candidates, chosen by road links and correlation, and reads a
/// weighted mean of how they stand. The cost is therefore linear in the sensors.
/// </summary>
internal sealed class SensorAttention<T>
    where T : class
{
    private const int Size = 32;

    private readonly int[] _repeats;
    private readonly T _toCandidates;
    private readonly T _key;
    private readonly T _ranks;
    private readonly Dense<T> _query;
    private readonly Dense<T> _score;
    private readonly Dense<T> _value;
    private readonly Dense<T> _gate;
    private readonly Dense<T> _output;

    public SensorAttention(IOperations<T> ops, TftArchitecture shape)
    {
        int candidates = shape.Candidates;
        int measures = CandidateInputs.Measures.Count;
        IReadOnlyList<InputVariable> statics = shape.Inputs.Static.Reals;
        Dense<T> Map(string name, int from, int to) =>
            new(ops, $"sensor_attention.{name}", from, to, Initial.ByFanIn(from), Initial.Zero);

        _repeats = new int[candidates];
        _toCandidates = ops.Constant(
            Block.Of(candidates, statics.Count, measures, (candidate, input, measure) =>
                statics[input].Name == CandidateInputs.NameOf(candidate, CandidateInputs.Measures[measure]) ? 1 : 0
            )
        );
        _key = ops.Weight(new("sensor_attention.key", 1, measures, Size, Initial.ByFanIn(measures)));
        _ranks = ops.Weight(new("sensor_attention.ranks", candidates, 1, Size, Initial.Zero));
        _query = Map("query", shape.HiddenSize, Size);
        _score = Map("score", Size, 1);
        _value = Map("value", measures, Size);
        _gate = Map("gate", Size, Size);
        _output = Map("output", Size, shape.HiddenSize);
    }

    /// <summary>What the sensor hears, [1, windows, hidden], and its weights, [windows, 1, candidates].</summary>
    public (T Heard, T Weights) Apply(IOperations<T> ops, T staticReals, T summary)
    {
        T measures = ops.Linear(ops.Gather(staticReals, _repeats), _toCandidates); // [candidates, windows, measures]
        T keys = ops.Linear(measures, ops.Gather(_key, _repeats), _ranks);
        T match = ops.Elu(ops.Add(keys, _query.Apply(ops, summary)));
        T weights = ops.Softmax(ops.Transpose(ops.SwapGroupsAndRows(_score.Apply(ops, match))));

        T values = ops.SwapGroupsAndRows(ops.Gate(_value.Apply(ops, measures), _gate.Apply(ops, match))); // [windows, candidates, size]
        return (_output.Apply(ops, ops.SwapGroupsAndRows(ops.Linear(weights, values))), weights);
    }
}
