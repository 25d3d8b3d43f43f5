using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Averages attention and selection weights over batches, which arrive by sensor and then by origin.</summary>
internal sealed class TftExplanationTally(TftArchitecture shape, InputEncoding encoding, ForecastRequest request)
{
    private readonly AttentionTally _attention = new(request);
    private readonly double[] _static = new double[shape.Selectable.Static.Count];
    private readonly double[] _past = new double[shape.Inputs.Past.Count];
    private readonly double[] _future = new double[shape.Inputs.Future.Count];
    private readonly double[][] _byOrigin = [.. shape.Inputs.Past.Names.Select(_ => new double[request.Origins.Count])];
    private readonly int _windows = request.Sensors.Count * request.Origins.Count;
    private readonly double[,] _heard = new double[request.Sensors.Count, shape.Candidates];
    private readonly double[] _effects = new double[shape.Inputs.Future.Reals.Count];
    private int _seen;

    public void AddEffects(double[] ofKnownReals) => TensorPrimitives.Add<double>(_effects, ofKnownReals, _effects);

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
        Block? sensorWeights = trace.SensorWeights?.ToBlock();
        for (int window = 0; window < past.Rows; window++, _seen++)
        {
            for (int candidate = 0; candidate < sensorWeights?.Columns; candidate++)
            {
                _heard[_seen / request.Origins.Count, candidate] +=
                    sensorWeights.Value[window, 0, candidate] / request.Origins.Count;
            }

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

        InputLayout layout = shape.Selectable;
        return new Explanation(model, request, layout.History, _attention)
        {
            Importances =
            [
                .. shape.Blocks.StaticEncoders ? Ranked(InputPart.Static, layout.Static, _static) : [],
                .. Ranked(InputPart.Past, layout.Past, _past),
                .. Ranked(InputPart.Future, layout.Future, FutureWeights()),
            ],
            WeightsByOrigin = layout.Past.Names.Zip(_byOrigin).ToDictionary(),
            ListensTo = [.. request.Sensors.SelectMany(Heard)],
            DecoderSteps = [.. shape.Decoder.Middles.Select(step => step + 1)],
        };
    }

    /// <summary>
    /// The step head reads the known reals directly, and could undo their selection. So they share out the weight that they got together
    /// by their measured effects. The reals come last.
    /// </summary>
    private double[] FutureWeights()
    {
        double scale = _future[^_effects.Length..].Sum() / _effects.Sum();
        return double.IsFinite(scale) ? [.. _future[..^_effects.Length], .. _effects.Select(effect => effect * scale)] : _future;
    }

    private IEnumerable<SensorWeight> Heard(int sensor, int place)
    {
        string name = request.Data.Sensors[sensor];
        return ((encoding as StandardEncoding)?.Sites.Candidates.GetValueOrDefault(name) ?? [])
            .Take(shape.Candidates)
            .Select((other, rank) => new SensorWeight(name, other.Sensor, _heard[place, rank]))
            .OrderByDescending(other => other.Weight);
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
