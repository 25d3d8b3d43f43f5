namespace TrafficTft;

/// <summary>A run of one sensor's origins.</summary>
internal readonly record struct OriginRun(int Sensor, StepRange Origins);

/// <summary>The computed inputs of some runs of origins, from which batches are gathered. Memory follows rows, and not windows.</summary>
internal sealed class InputTable
{
    private readonly WindowInputs _inputs;
    private readonly Dictionary<int, (StepRange Origins, ComputedInput[] Inputs)[]> _bySensor;

    public InputTable(WindowInputs inputs, IReadOnlyList<OriginRun> runs, IReadOnlyList<ComputedInput[]> blocks)
    {
        _inputs = inputs;
        _bySensor = runs.Zip(blocks)
            .GroupBy(block => block.First.Sensor, block => (block.First.Origins, block.Second))
            .ToDictionary(sensor => sensor.Key, sensor => sensor.ToArray());
    }

    /// <summary>The table of every window that has a full history.</summary>
    public static InputTable Of(TrafficData data, InputEncoding encoding)
    {
        int[] sensors = [.. Enumerable.Range(0, data.Sensors.Count)];
        StepRange origins = StepRange.Between(encoding.History - 1, data.Steps - 1);
        return new WindowInputs(data, encoding, sensors, origins).Table([
            .. sensors.Select(sensor => new OriginRun(sensor, origins)),
        ]);
    }

    public void Fill(WindowBatch batch, ReadOnlySpan<Window> windows)
    {
        var blocks = new ComputedInput[windows.Length][];
        for (int row = 0; row < windows.Length; row++)
        {
            blocks[row] = BlockOf(windows[row]);
        }

        _inputs.Fill(batch, windows, blocks);
    }

    private ComputedInput[] BlockOf(Window window)
    {
        foreach ((StepRange origins, ComputedInput[] inputs) in _bySensor[window.Sensor])
        {
            if (origins.Contains(window.Origin))
            {
                return inputs;
            }
        }

        throw new ArgumentOutOfRangeException(nameof(window), window, "The table does not hold this window.");
    }
}
