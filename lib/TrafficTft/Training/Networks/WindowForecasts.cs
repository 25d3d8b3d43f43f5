namespace TrafficTft;

/// <summary>The steps before and after a network in a forecast: from readings to batches, and from raw outputs to original units.</summary>
internal sealed class WindowForecasts
{
    /// <summary>Below this many windows, starting other threads costs more than it saves.</summary>
    private const int LeastParallelWindows = 16;
    private readonly ForecastRequest _request;
    private readonly InputEncoding _encoding;
    private readonly Lazy<WindowInputs> _inputs;

    public WindowForecasts(InputEncoding encoding, ForecastRequest request)
    {
        _request = request;
        _encoding = encoding.WithSensorsOf(request.Data, request.Origins[0]);
        _inputs = new(() =>
            new(request.Data, _encoding, request.Sensors, request.OriginRange, cancellation: request.Cancellation)
        );
        request.RequireKnownFuture(encoding.Columns.Select(column => column.Name), encoding.Horizon);
    }

    /// <summary>A warning for each categorical input that these windows show a new class of. A new sensor is reported by the model.</summary>
    public IEnumerable<Diagnostic> UnseenCategories()
    {
        foreach ((InputColumn column, ColumnEncoding fitted) in _encoding.Read(_request.Data).Columns.Zip(_encoding.Columns))
        {
            if (fitted.Classes is null || ReferenceEquals(column.Categories, _request.Data.Sensors))
            {
                continue;
            }

            StepRange steps = _request.OriginRange.Widened(
                _encoding.History - 1,
                fitted.Role == CovariateRole.Known ? _encoding.Horizon : 0
            );
            string[] unseen =
            [
                .. _request
                    .Sensors.Take(column.Varies.HasFlag(Varies.BySensor) ? int.MaxValue : 1)
                    .SelectMany(sensor => column.Over(sensor, steps))
                    .Distinct()
                    .Select(value => ColumnEncoding.LabelOf(column, value))
                    .Except([.. fitted.Classes, ColumnEncoding.Missing]),
            ];
            if (unseen.Length > 0)
            {
                yield return new(
                    Finding.UnseenInput,
                    $"Training never saw {Words.List(unseen)} in '{column.Name}'. The model cannot know their effect, so the known categories stand in. "
                        + $"Train again on data that has them."
                );
            }
        }
    }

    /// <summary>[sensor, origin, step, level]. The network maps a batch to raw outputs [horizon, windows, levels].</summary>
    public double[] Predict(int levels, int batchSize, int threads, Func<WindowBatch, Block> network)
    {
        (int origins, int horizon) = (_request.Origins.Count, _encoding.Horizon);
        var values = new double[checked(_request.Sensors.Count * origins * horizon * levels)];
        void PredictSensor(int position)
        {
            int index = position * origins * horizon * levels;
            foreach (WindowBatch batch in Batches(_request.Sensors[position], batchSize))
            {
                Block raw = network(batch);
                for (int window = 0; window < batch.Count; window++)
                {
                    for (int step = 0; step < horizon; step++)
                    {
                        for (int level = 0; level < levels; level++)
                        {
                            values[index++] = _encoding.Target.Restore(batch.Unscale(raw, step, window, level));
                        }
                    }
                }
            }
        }

        // The shared inputs are computed on all cores, before those are busy.
        _ = _inputs.Value;
        Cores.For(
            _request.Sensors.Count,
            _request.Sensors.Count * origins < LeastParallelWindows ? 1 : threads,
            PredictSensor,
            _request.Cancellation
        );
        return values;
    }

    /// <summary>One sensor's windows in the order of their origins, so that a batch's windows overlap.</summary>
    public IEnumerable<WindowBatch> Batches(int sensor, int batchSize)
    {
        ComputedInput[] block = _inputs.Value.Block(new OriginRun(sensor, _request.OriginRange));
        var batch = new WindowBatch();
        foreach (Window[] windows in _request.Origins.Select(origin => new Window(sensor, origin)).Chunk(batchSize))
        {
            _request.Cancellation.ThrowIfCancellationRequested();
            _inputs.Value.Fill(batch, windows, [.. windows.Select(_ => block)]);
            yield return batch;
        }
    }
}
