using Google.Protobuf;

namespace TrafficTft;

/// <summary>The values of one input of an exported model.</summary>
/// <param name="Name">The input's name: static, past or future.</param>
/// <param name="Shape">Windows, steps and columns.</param>
/// <param name="Values">Row-major, in original units; a category is given by its index among the classes.</param>
public sealed record OnnxInput(string Name, IReadOnlyList<int> Shape, ReadOnlyMemory<float> Values);

/// <summary>Exports a trained TFT to ONNX.</summary>
public static class OnnxExport
{
    /// <summary>
    /// Writes an opset 17 graph with a free batch size. It takes the inputs <c>static</c>, <c>past</c> and <c>future</c> in original units,
    /// and gives <c>quantiles</c> [batch, horizon, 3] as <see cref="TrainedModel.Forecast"/> does. Its metadata names the columns.
    /// </summary>
    /// <exception cref="BadInputException">The model is not a TFT.</exception>
    public static void ExportOnnx(this TrainedModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(path);
        TftPredictor tft = Exportable(model);
        var signature = new OnnxSignature(tft.Encoding, model.Calibration, isBlended: model.Parts.Blend is not null);
        var graph = new OnnxGraph();
        var scaling = new OnnxScaling(graph, signature);
        var operations = new OnnxOperations(graph, spec => tft.Weights.AsSpan(tft.Layout[spec.Name]));
        OnnxValue raw = tft.Architecture.Build(operations).Forward(operations, scaling.Inputs(tft.Architecture.Inputs));
        graph.Output("quantiles", scaling.Quantiles(raw, model), model.Horizon, Calibration.Levels.Count);
        AtomicFile.Write(path, graph.ToModel(signature.Metadata()).WriteTo);
    }

    /// <summary>The exported model's inputs for the forecasts that <see cref="TrainedModel.Forecast"/> would make, by sensor and then origin.</summary>
    /// <exception cref="BadInputException">The model is not a TFT, was not trained on one of the sensors, or the data does not suit it.</exception>
    public static IReadOnlyList<OnnxInput> OnnxInputs(this TrainedModel model, TrafficData data, ForecastOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        var signature = new OnnxSignature(
            Exportable(model).Encoding,
            model.Calibration,
            isBlended: model.Parts.Blend is not null
        );
        data = model.Accept(data, out _);
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(
            data,
            model.Predictor.History,
            [data.Steps - 1],
            default
        );
        string[] unseen = [.. request.Sensors.Select(sensor => data.Sensors[sensor]).Except(signature.Sensors)];
        BadInputException.ThrowUnless(
            unseen.Length == 0,
            $"An exported model forecasts only the sensors that it was trained on, and {Words.List(unseen)} are not among them."
        );
        request.RequireKnownFuture(signature.Encoding.Columns.Select(column => column.Name), model.Horizon);
        Screening screening = model.ScreeningOf(data, options, default);
        float[][][] byWindow = ScreenedViews.Gather(request, screening, model.Predictor.ReadsOtherSensors, part =>
            WithBlend(Windows(signature, part), signature, part with { LevelsOf = model.LevelsOf }, model.Parts.Blend)
        );
        if (signature.Static.Columns[^1].Name == OnnxSignature.BandFactor)
        {
            foreach ((float[][] window, double factor) in byWindow.Zip(new ForecastRun(model, request, screening).BandFactors()))
            {
                window[0][^1] = (float)factor;
            }
        }

        OnnxInput Join(OnnxPart part, int index) =>
            new(
                part.Name,
                [byWindow.Length, part.Steps, part.Columns.Count],
                byWindow.SelectMany(window => window[index]).ToArray()
            );
        return [.. signature.Parts.Select(Join)];
    }

    /// <summary>For each window, each part's values as [steps, columns].</summary>
    private static float[][][] Windows(OnnxSignature signature, ForecastRequest request)
    {
        InputEncoding encoding = signature.Encoding.WithSensorsOf(request.Data, request.Origins[0]);
        InputSource source = encoding.Read(request.Data);
        InputColumn[] columns =
        [
            .. source.Columns.Zip(encoding.Columns, (column, fitted) => fitted.Coded(column)),
            .. encoding.GivenOutputScale,
            new(OnnxSignature.BandFactor, CovariateRole.Static, Varies.BySensor, (_, _) => 1),
            .. OnnxSignature.BlendColumns.Select(name => new InputColumn(name, CovariateRole.Static, Varies.BySensor, (_, _) =>
                double.NaN
            )),
        ];
        Dictionary<string, int> places = columns.Index().ToDictionary(column => column.Item.Name, column => column.Index);
        var scope = new InputScope(request.Sensors, encoding.StepsOf(request.OriginRange));
        var pipeline = new InputPipeline(source with { Columns = columns }, scope, encoding.Positions());
        float[] Values(ComputedInput[] block, int origin, OnnxPart part) =>
            [
                .. from position in Enumerable.Range(part.FirstPosition, part.Steps)
                from column in part.Columns
                let input = block[places[column.Name]]
                select input.Values[input.IndexOf(origin, position)],
            ];

        return
        [
            .. from sensor in request.Sensors
            let block = pipeline.Block(sensor, scope.Steps)
            from origin in request.Origins
            select signature.Parts.Select(part => Values(block, origin, part)).ToArray(),
        ];
    }

    /// <summary>Fills the blend's columns of those windows, in place.</summary>
    private static float[][][] WithBlend(float[][][] windows, OnnxSignature signature, ForecastRequest request, Blend? blend)
    {
        if (blend is null)
        {
            return windows;
        }

        var partners = Bands.Of(blend.Partner, request);
        IReadOnlyList<ColumnEncoding> columns = signature.Future.Columns;
        int first = columns.Index().Last(column => column.Item.Name == OnnxSignature.BlendColumns[0]).Index;
        for (int point = 0; point < partners.All.Length; point++)
        {
            (int window, int ahead) = Math.DivRem(point, partners.Horizon);
            string sensor = request.Data.Sensors[request.Sensors[window / request.Origins.Count]];
            (double lower, double median, double upper) = partners.All[point];
            float[] values = [(float)blend.Shares.At(sensor, ahead), (float)lower, (float)median, (float)upper];
            values.CopyTo(windows[window][^1], (ahead * columns.Count) + first);
        }

        return windows;
    }

    private static TftPredictor Exportable(TrainedModel model) =>
        model.Network as TftPredictor
        ?? throw new BadInputException($"Only tft and tft-thesis can be exported to ONNX, and this model is {model.Kind}.");
}
