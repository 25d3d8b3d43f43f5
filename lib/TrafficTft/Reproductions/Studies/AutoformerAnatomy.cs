using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>What goes on inside a trained Autoformer.</summary>
public static class AutoformerAnatomy
{
    /// <summary>One window's history and forecast, split up in original units: the columns step (0 at the origin), part and value.</summary>
    /// <exception cref="BadInputException">The model is not an Autoformer, or the origin has too little history.</exception>
    public static DataFrame Parts(TrainedModel model, TrafficData data, string sensor, int origin)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sensor);
        Block[] parts = Trace(model, data, sensor, [origin], AutoformerNetwork.TracedParts).Single();
        Scale scale = ((WindowPredictor)model.Predictor).Encoding.WithSensorsOf(data, origin).Target.BySensor[sensor];
        (int history, int median) = (model.Predictor.History, Calibration.RanksIn(model.Predictor.Levels)[1]);
        double Part(int which, int step) =>
            scale.Spread * (step <= 0 ? parts[which][0, history - 1 + step, 0] : parts[which + 2][0, step - 1, median]);
        (string Name, Func<int, double> Value)[] lines =
        [
            ("observed", step => data[data.IndexOf(sensor), origin + step]),
            ("trend", step => scale.Centre + Part(0, step)),
            ("seasonal", step => Part(1, step)),
            ("forecast", step => step <= 0 ? double.NaN : scale.Centre + Part(0, step) + Part(1, step)),
        ];
        return Table
            .Of(lines.SelectMany(line => Enumerable.Range(1 - history, history + model.Horizon), (line, step) => (line, step)))
            .Column("step", row => row.step)
            .Column("part", row => row.line.Name)
            .Column("value", row => row.line.Value(row.step))
            .ToDataFrame();
    }

    /// <summary>Each correlation layer's mean weight for each delay: the columns layer, delay and weight.</summary>
    /// <exception cref="BadInputException">The model is not an Autoformer, or an origin has too little history.</exception>
    public static DataFrame Delays(TrainedModel model, TrafficData data, string sensor, IReadOnlyList<int> origins)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sensor);
        ArgumentNullException.ThrowIfNull(origins);
        Block[][] batches = Trace(model, data, sensor, origins, AutoCorrelationLayer.Traced);
        int encoders = ((Autoformer)model.Forecaster).EncoderLayers;
        string Name(int layer) =>
            layer < encoders
                ? $"encoder {layer + 1}"
                : $"decoder {((layer - encoders) / 2) + 1}, {((layer - encoders) % 2 == 0 ? "self" : "cross")}";
        return Table
            .Of(batches[0].SelectMany((weights, layer) => Enumerable.Range(0, weights.Rows).Select(delay => (layer, delay))))
            .Column("layer", row => Name(row.layer))
            .Column("delay", row => row.delay)
            .Column("weight", row =>
                batches
                    .Select(batch => batch[row.layer])
                    .SelectMany(block => Enumerable.Range(0, block.Groups).Select(window => (double)block[window, row.delay, 0]))
                    .Average()
            )
            .ToDataFrame();
    }

    /// <summary>For each batch, what the layers traced under a name, each as [windows, steps, columns].</summary>
    private static Block[][] Trace(TrainedModel model, TrafficData data, string sensor, IReadOnlyList<int> origins, string name)
    {
        model.Schema.Check(data);
        TorchPredictor network = model.Predictor is TorchPredictor { Architecture: AutoformerNetwork } autoformer
            ? autoformer
            : throw new BadInputException($"This needs an autoformer, and the model is {model.Forecaster.Name}.");
        ForecastRequest request = new ForecastOptions { Sensors = [sensor], Origins = origins }.ToRequest(
            data,
            network.History,
            [],
            default
        );
        Block[] Run(WindowBatch batch) => network.Architecture.Run(network.Weights, pass =>
            {
                pass.Trace = [];
                network.Architecture.Forward(pass, batch);
                return pass.Trace[name].Select(value => value.reshape(value.shape[0], value.shape[1], -1).ToBlock()).ToArray();
            });
        return [.. new WindowForecasts(network.Encoding, request).Batches(request.Sensors[0], batchSize: 64).Select(Run)];
    }
}
