using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>A network's scaled inputs for some sensors and origins: computes their blocks, and gathers windows from them into batches.</summary>
internal sealed class WindowInputs
{
    private readonly TrafficData _data;
    private readonly int _history;
    private readonly int _horizon;
    private readonly InputScope _scope;
    private readonly InputPipeline _pipeline;
    private readonly bool[] _fillsGaps;
    private readonly (int[] Reals, int[] Codes) _static;
    private readonly (int[] Reals, int[] Codes) _past;
    private readonly (int[] Reals, int[] Codes) _future;

    public WindowInputs(
        TrafficData data,
        InputEncoding encoding,
        IReadOnlyList<int> sensors,
        StepRange origins,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        _data = data;
        _history = encoding.History;
        _horizon = encoding.Horizon;
        _scope = new InputScope(sensors, encoding.StepsOf(origins), cancellation) { Progress = progress };
        InputSource source = encoding.Scaled(data);
        _pipeline = new InputPipeline(source, _scope, encoding.Positions());
        _fillsGaps = [.. source.Columns.Select(column => column.FillsGaps)];

        Dictionary<string, int> places = encoding
            .Columns.Index()
            .ToDictionary(column => column.Item.Name, column => column.Index);
        int[] PlacesOf(IEnumerable<InputVariable> variables) => [.. variables.Select(variable => places[variable.Name])];
        InputLayout layout = encoding.Layout();
        _static = (PlacesOf(layout.Static.Reals), PlacesOf(layout.Static.Categoricals));
        _past = (PlacesOf(layout.Past.Reals), PlacesOf(layout.Past.Categoricals));
        _future = (PlacesOf(layout.Future.Reals), PlacesOf(layout.Future.Categoricals));
    }

    /// <summary>Computes the runs on all cores.</summary>
    public InputTable Table(IReadOnlyList<OriginRun> runs) =>
        new(this, runs, _scope.Map(runs.Count, fromShare: 0.5, toShare: 1, index => Block(runs[index])));

    /// <summary>Computes one run on this thread.</summary>
    public ComputedInput[] Block(OriginRun run) => _pipeline.Block(run.Sensor, run.Origins.Widened(_history - 1, _horizon));

    /// <summary><paramref name="blocks"/> holds each window's block.</summary>
    public void Fill(WindowBatch batch, ReadOnlySpan<Window> windows, ComputedInput[][] blocks)
    {
        batch.Static = Gather(batch.Static, windows, blocks, new StepRange(-1, 1), _static);
        batch.Past = Gather(batch.Past, windows, blocks, new StepRange(-_history, _history), _past);
        batch.Future = Gather(batch.Future, windows, blocks, new StepRange(0, _horizon), _future);
        batch.Resize(windows.ToArray(), batch.Steps?.Length ?? _horizon);
        for (int row = 0; row < windows.Length; row++)
        {
            (int sensor, int origin) = windows[row];
            Series readings = _data.Readings[sensor];
            ComputedInput centre = blocks[row][^2];
            ComputedInput spread = blocks[row][^1];
            for (int place = 0; place < batch.Actual.Groups; place++)
            {
                int step = batch.Steps?[place] ?? place;
                batch.Actual[place, row, 0] = (float)readings[origin + 1 + step];
                batch.Centre[place, row, 0] = centre.Values[centre.IndexOf(origin, step)];
                batch.Spread[place, row, 0] = spread.Values[spread.IndexOf(origin, step)];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void Copy(ReadOnlySpan<float> source, int sourceStride, Span<float> target, int targetStride, int count)
    {
        for (int from = 0, to = 0; count > 0; count--, from += sourceStride, to += targetStride)
        {
            target[to] = source[from];
        }
    }

    private InputBlock Gather(
        InputBlock reused,
        ReadOnlySpan<Window> windows,
        ComputedInput[][] blocks,
        StepRange positions,
        (int[] Reals, int[] Codes) columns
    ) =>
        new(
            Gather(reused.Reals, windows, blocks, positions, columns.Reals),
            Gather(reused.Codes, windows, blocks, positions, columns.Codes)
        );

    private Block Gather(Block reused, ReadOnlySpan<Window> windows, ComputedInput[][] blocks, StepRange positions, int[] columns)
    {
        int steps = positions.Count;
        Block block = reused.Reuse(steps, windows.Length, columns.Length);
        float[] target = block.Buffer;
        int stepLength = windows.Length * columns.Length;
        for (int row = 0; row < windows.Length; row++)
        {
            for (int index = 0; index < columns.Length; index++)
            {
                ComputedInput input = blocks[row][columns[index]];
                float[] values = input.Values;
                int from = input.IndexOf(windows[row].Origin, positions.First);
                if (_fillsGaps[columns[index]] && values.AsSpan(from, steps).Contains(float.NaN))
                {
                    // Within the window alone, so that filling cannot read past its origin.
                    values = values[from..(from + steps)];
                    from = 0;
                    GapFilling.InStages(values.AsSpan(), mean: 0);
                }

                // A seasonal input of the future starts again after each season.
                int run = positions.First == 0 ? Math.Min(input.Season, steps) : steps;
                for (int step = 0; step < steps; step += run)
                {
                    Span<float> column = target.AsSpan((step * stepLength) + (row * columns.Length) + index);
                    Copy(values.AsSpan(from), input.Stride, column, stepLength, Math.Min(run, steps - step));
                    from += run * (input.Stride - 1);
                }
            }
        }

        return block;
    }
}
