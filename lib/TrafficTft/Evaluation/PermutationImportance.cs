namespace TrafficTft;

/// <summary>Measures what each input is worth, by taking its information away.</summary>
public static class PermutationImportance
{
    private const int Batches = 16;
    private const int BatchSize = 64;

    /// <summary>
    /// For each input of each part, the share by which the MAE rises when every window gets that input from another one. The 1,024
    /// windows are drawn with a fixed seed from <paramref name="options"/>, by default from the last week. The usual reading that a forecast is added to stays in place.
    /// Give data that runs past the fit: on windows that the network has learned, even noise can seem to matter.
    /// </summary>
    /// <exception cref="BadInputException">The model is not a network over one sensor's window, or the data does not suit it.</exception>
    public static IReadOnlyList<Importance> Permute(
        this TrainedModel model,
        TrafficData data,
        ForecastOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        data = model.Accept(data, out _);
        var network =
            model.Network as WindowPredictor
            ?? throw new BadInputException(
                $"The model {model.Forecaster.Name} has no inputs to permute. Use a network such as tft."
            );
        IEnumerable<int> lastWeek = Enumerable
            .Range(0, Math.Max(1, data.Steps - model.Horizon))
            .Skip(network.History - 1)
            .TakeLast(data.Times.StepsPerWeek);
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(data, network.History, lastWeek, cancellation);
        request = model.Screened(request, options);
        InputEncoding encoding = network.Encoding.WithSensorsOf(request.Data, request.Origins[0]);
        var inputs = new WindowInputs(request.Data, encoding, request.Sensors, request.OriginRange, cancellation: cancellation);
        InputTable table = inputs.Table([.. request.Sensors.Select(sensor => new OriginRun(sensor, request.OriginRange))]);
        var random = new SeededRandom(1);
        InputLayout layout = encoding.Layout();
        Window Draw(int _) =>
            new(request.Sensors[random.Next(request.Sensors.Count)], request.Origins[random.Next(request.Origins.Count)]);
        Window[][] windows = [.. Enumerable.Range(0, Batches * BatchSize).Select(Draw).Chunk(BatchSize)];
        double Error(Action<WindowBatch> disturb) =>
            Statistics.Mean(
                windows.SelectMany(some =>
                {
                    cancellation.ThrowIfCancellationRequested();
                    var batch = new WindowBatch();
                    table.Fill(batch, some);
                    disturb(batch);
                    (Block raw, int median) = (network.Evaluate(batch), Calibration.RanksIn(network.Levels)[1]);
                    return from step in Enumerable.Range(0, model.Horizon)
                        from window in Enumerable.Range(0, batch.Count)
                        select Math.Abs(
                            network.Encoding.Target.Restore(batch.Unscale(raw, step, window, median))
                                - batch.Actual[step, window, 0]
                        );
                })
            );
        double undisturbed = Error(_ => { });
        IEnumerable<Importance> Measure(InputPart part, InputGroup group, Func<WindowBatch, InputBlock> values) =>
            group
                .Names.Select(
                    (name, index) => new Importance(part, name, (Error(batch => Rotate(values(batch), index)) / undisturbed) - 1)
                )
                .OrderByDescending(input => input.Weight);
        return
        [
            .. Measure(InputPart.Static, layout.Static, batch => batch.Static),
            .. Measure(InputPart.Past, layout.Past, batch => batch.Past),
            .. Measure(InputPart.Future, layout.Future, batch => batch.Future),
        ];
    }

    /// <summary>The windows are in random order, so each can take its neighbour's values. The categoricals count first.</summary>
    private static void Rotate(InputBlock values, int input)
    {
        (Block block, int column) =
            input < values.Codes.Columns ? (values.Codes, input) : (values.Reals, input - values.Codes.Columns);
        for (int step = 0; step < block.Groups; step++)
        {
            for (int window = 1; window < block.Rows; window++)
            {
                (block[step, window - 1, column], block[step, window, column]) = (
                    block[step, window, column],
                    block[step, window - 1, column]
                );
            }
        }
    }
}
