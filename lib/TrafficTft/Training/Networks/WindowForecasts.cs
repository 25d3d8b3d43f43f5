namespace TrafficTft;

/// <summary>The steps before and after a network in a forecast: from readings to batches, and from raw outputs to original units.</summary>
internal sealed class WindowForecasts
{
    /// <summary>Below this many windows, starting other threads costs more than it saves.</summary>
    private const int LeastParallelWindows = 16;
    private readonly ForecastRequest _request;
    private readonly InputEncoding _encoding;
    private readonly InputColumn[] _columns;

    public WindowForecasts(InputEncoding encoding, ForecastRequest request)
    {
        // Departures read the other sensors too.
        bool allSeen = (
            encoding.Usual is null ? request.Sensors.Select(sensor => request.Data.Sensors[sensor]) : request.Data.Sensors
        ).All(encoding.Target.BySensor.ContainsKey);
        _request = request;
        _encoding = allSeen ? encoding : encoding.WithSensorsOf(request.Data, request.Origins[0]);
        _columns = _encoding.Read(request.Data);
        request.RequireKnownFuture(encoding.Columns.Select(column => column.Name), encoding.Horizon);
    }

    /// <summary>A warning for each categorical input that these windows show a new class of. A new sensor is reported by the model.</summary>
    public IEnumerable<string> UnseenCategories() =>
        from input in _columns.Zip(_encoding.Columns)
        where input.Second.Classes is not null && !ReferenceEquals(input.First.Categories, _request.Data.Sensors)
        let first = _request.Origins[0] - _encoding.History + 1
        let steps = _request.Origins[^1] + 1 + (input.Second.Role == CovariateRole.Known ? _encoding.Horizon : 0) - first
        let values = _request
            .Sensors.SelectMany(sensor => Enumerable.Range(first, steps).Select(step => input.First.Read(sensor, step)))
            .Distinct()
        let unseen = values
            .Select(value => ColumnEncoding.LabelOf(input.First, value))
            .Except([.. input.Second.Classes!, ColumnEncoding.Missing])
            .ToArray()
        where unseen.Length > 0
        select $"Training never saw {Words.List(unseen)} in '{input.First.Name}'. The mean of the known categories stands in.";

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
        var table = new InputTable(
            _request.Data,
            _encoding,
            _columns,
            new Window(sensor, _request.Origins[0]),
            new Window(sensor, _request.Origins[^1])
        );
        var batch = new WindowBatch();
        foreach (Window[] windows in _request.Origins.Select(origin => new Window(sensor, origin)).Chunk(batchSize))
        {
            _request.Cancellation.ThrowIfCancellationRequested();
            table.Fill(batch, windows);
            yield return batch;
        }
    }
}
