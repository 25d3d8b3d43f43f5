namespace TrafficTft;

/// <summary>Makes a trained TFT smaller. The model that is given stays as it is.</summary>
public static class Compression
{
    /// <summary>Rounds the weight matrices to 8 bits, which its file then takes a quarter of the room for. Arithmetic stays in 32 bits, so it is no faster.</summary>
    /// <exception cref="BadInputException">The model is not a TFT.</exception>
    public static TrainedModel InEightBits(this TrainedModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        TftPredictor tft = TftOf(model);
        WindowPredictor rounded = tft.Options.PredictorOf(
            tft.Encoding,
            tft.Layout.FromTensors(EightBits.Unpack(EightBits.Pack(tft.Layout.ToTensors(tft.Weights)))),
            tft.Training
        );
        rounded.InEightBits = true;
        ModelParts parts = model.With(model.Forecaster, rounded).Parts;
        return new(
            parts.Blend is { Partner: PretrainedPredictor partner } blend
                ? parts with
                {
                    Blend = blend with { Partner = partner.InEightBits() },
                }
                : parts
        );
    }

    /// <summary>
    /// Structured pruning: keeps the units with the largest weights, in every layer alike, which gives a narrower and faster network.
    /// A default model that is narrow enough already comes back as it is, with a warning.
    /// Its forecasts and band are off until <see cref="TrainedModel.FineTune(TrafficData, FitOptions?, IProgress{TrainingProgress}?, CancellationToken)"/> has run.
    /// </summary>
    /// <exception cref="BadInputException">The model is not a TFT, or the size is not between its continuous size and its hidden size.</exception>
    public static TrainedModel Pruned(this TrainedModel model, int hiddenSize)
    {
        ArgumentNullException.ThrowIfNull(model);
        TftPredictor tft = TftOf(model);
        var wide = (Tft)model.Forecaster;

        // A program may prune the default model to any size below the default of version 1.
        if (
            tft.Encoding.Set.IsStandard()
            && wide.HiddenSize == new Tft().HiddenSize
            && hiddenSize >= wide.HiddenSize
            && hiddenSize < Version1Options.HiddenSize
        )
        {
            return new(
                model.Parts with
                {
                    Diagnostics = [new(Finding.IdleOption, $"Nothing was pruned: the hidden size is {wide.HiddenSize} already.")],
                }
            );
        }

        BadInputException.ThrowUnless(
            hiddenSize >= Math.Max(wide.ContinuousSize, wide.Heads)
                && hiddenSize < wide.HiddenSize
                && wide.ContinuousSize < wide.HiddenSize,
            $"The hidden size can be pruned to {Math.Max(wide.ContinuousSize, wide.Heads)} or more, and below its present {wide.HiddenSize}."
        );
        Tft narrow = wide with { HiddenSize = hiddenSize };
        Dictionary<string, StoredTensor> old = tft.Layout.ToTensors(tft.Weights);
        Block Old(string name) => new(old[name].Values, old[name].Shape[0], old[name].Shape[1], old[name].Shape[2]);
        (WeightSpec Spec, Block Old)[] pairs =
        [
            .. new WeightLayout(narrow.ArchitectureFor(tft.Encoding.Layout())).Specs.Select(spec => (spec, Old(spec.Name))),
        ];

        // Axes that shrink alike keep the same units, so each connection keeps both its ends.
        var strength = new Dictionary<(int From, int To), double[]>();
        double[] StrengthOf(int from, int to) =>
            strength.TryGetValue((from, to), out double[]? sums) ? sums : strength[(from, to)] = new double[from];
        foreach ((WeightSpec spec, Block weight) in pairs)
        {
            (double[] rows, double[] columns) = (StrengthOf(weight.Rows, spec.Rows), StrengthOf(weight.Columns, spec.Columns));
            foreach ((int index, float value) in weight.Buffer.Index())
            {
                rows[index / weight.Columns % weight.Rows] += value * value;
                columns[index % weight.Columns] += value * value;
            }
        }

        Dictionary<(int, int), int[]> kept = strength.ToDictionary(
            axis => axis.Key,
            axis =>
                Enumerable.Range(0, axis.Key.From).OrderByDescending(unit => axis.Value[unit]).Take(axis.Key.To).Order().ToArray()
        );
        float[] Cut(WeightSpec spec, Block weight) =>
            Block
                .Of(spec.Groups, spec.Rows, spec.Columns, (group, row, column) =>
                    weight[group, kept[(weight.Rows, spec.Rows)][row], kept[(weight.Columns, spec.Columns)][column]]
                )
                .Buffer;
        return model.With(
            narrow,
            narrow.PredictorOf(tft.Encoding, [.. pairs.SelectMany(pair => Cut(pair.Spec, pair.Old))], tft.Training)
        );
    }

    private static TftPredictor TftOf(TrainedModel model) =>
        model.Network as TftPredictor
        ?? throw new BadInputException($"Only a trained tft or tft-thesis can be compressed, and this model is {model.Kind}.");
}
