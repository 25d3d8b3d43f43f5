using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>A trained window network that runs on libtorch.</summary>
internal sealed class TorchPredictor(
    WindowForecaster options,
    TorchArchitecture<WindowBatch> architecture,
    InputEncoding encoding,
    float[] weights,
    TrainingHistory? training
) : WindowPredictor(options, encoding, weights, training)
{
    private const int BatchSize = 64;

    public TorchArchitecture<WindowBatch> Architecture { get; } = architecture;

    public override double[] Predict(ForecastRequest request) =>
        new WindowForecasts(Encoding, request).Predict(Levels.Count, BatchSize, Parallelism.Threads, Evaluate);

    public override Block Evaluate(WindowBatch batch) => Architecture.Evaluate(Weights, batch);

    /// <summary>Attention, and each input's share of |gradient times input| for the sum of the point forecasts.</summary>
    public override Explanation? Explain(ForecastRequest request, string model)
    {
        if (Architecture is not IAttendsToHistory { Inputs: var inputs })
        {
            return null;
        }

        var windows = new WindowForecasts(Encoding, request);
        var attention = new AttentionTally(request);
        var effects = new double[inputs.Names.Count];
        foreach (WindowBatch batch in request.Sensors.SelectMany(sensor => windows.Batches(sensor, BatchSize / 4)))
        {
            float[] byColumn = Architecture.Run(Weights, pass =>
            {
                pass.Trace = [];
                Tensor point = Architecture.Forward(pass, batch).select(2, Calibration.RanksIn(Levels)[1]).sum();
                attention.Add([.. cat(pass.Trace[AdditiveAttention.Traced], 1).unbind(1).Select(head => head.ToBlock())]);
                Tensor input = pass.Trace[DenseInputs.Traced][0];
                return (autograd.grad([point], [input])[0] * input).abs().sum([0, 1]).ToArray();
            });
            System.Numerics.Tensors.TensorPrimitives.Add<double>(
                effects,
                Array.ConvertAll(byColumn, effect => (double)effect),
                effects
            );
        }

        double total = Math.Max(effects.Sum(), double.Epsilon);
        IEnumerable<Importance> importances = inputs
            .Names.Zip(effects)
            .GroupBy(
                column => column.First,
                (name, columns) => new Importance(InputPart.Past, name, columns.Sum(column => column.Second) / total)
            );
        return new Explanation(model, request, History, attention)
        {
            Importances = [.. importances.OrderByDescending(input => input.Weight)],
            IsSelection = false,
        };
    }
}

/// <summary>A network that traces its inputs and its attention over the history.</summary>
internal interface IAttendsToHistory
{
    DenseInputs Inputs { get; }
}
