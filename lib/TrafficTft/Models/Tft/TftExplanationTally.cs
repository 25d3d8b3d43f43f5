namespace TrafficTft;

/// <summary>Averages attention and selection weights over batches, which arrive by sensor and then by origin.</summary>
internal sealed class TftExplanationTally(TftArchitecture shape, ForecastRequest request)
{
    private readonly AttentionTally _attention = new(request);
    private readonly double[] _static = new double[shape.Inputs.Static.Count];
    private readonly double[] _past = new double[shape.Inputs.Past.Count];
    private readonly double[] _future = new double[shape.Inputs.Future.Count];
    private readonly double[][] _byOrigin = [.. shape.Inputs.Past.Names.Select(_ => new double[request.Origins.Count])];
    private readonly int _windows = request.Sensors.Count * request.Origins.Count;
    private int _seen;

    public void Add(TftTrace<Panel> trace)
    {
        Block past = trace.Past.Weights.ToBlock();
        AddWeights(past, _past);
        AddWeights(trace.Future.Weights.ToBlock(), _future);
        if (trace.Static is { Weights: var statics })
        {
            AddWeights(statics.ToBlock(), _static);
        }

        _attention.Add([.. trace.Attention.Select(head => head.ToBlock())]);
        for (int window = 0; window < past.Rows; window++, _seen++)
        {
            for (int input = 0; input < past.Columns; input++)
            {
                _byOrigin[input][_seen % request.Origins.Count] += past[past.Groups - 1, window, input] / request.Sensors.Count;
            }
        }
    }

    public Explanation ToExplanation(string model)
    {
        static IEnumerable<Importance> Ranked(InputPart part, InputGroup inputs, double[] weights) =>
            inputs
                .Names.Zip(weights, (name, weight) => new Importance(part, name, weight))
                .OrderByDescending(importance => importance.Weight);

        InputLayout layout = shape.Inputs;
        return new Explanation(model, request, layout.History, _attention)
        {
            Importances =
            [
                .. shape.Blocks.StaticEncoders ? Ranked(InputPart.Static, layout.Static, _static) : [],
                .. Ranked(InputPart.Past, layout.Past, _past),
                .. Ranked(InputPart.Future, layout.Future, _future),
            ],
            WeightsByOrigin = layout.Past.Names.Zip(_byOrigin).ToDictionary(),
        };
    }

    private void AddWeights(Block weights, double[] means)
    {
        double share = 1.0 / weights.Groups / _windows;
        for (int index = 0; index < weights.Length; index++)
        {
            means[index % weights.Columns] += share * weights.Buffer[index];
        }
    }
}
