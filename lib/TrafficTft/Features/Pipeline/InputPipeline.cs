using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The sensors and steps whose inputs will be asked for.</summary>
internal sealed record InputScope(IReadOnlyList<int> Sensors, StepRange Steps, CancellationToken Cancellation = default)
{
    /// <summary>Told of the share that is done, from several threads.</summary>
    public IProgress<double>? Progress { get; init; }

    /// <summary>Runs jobs on all cores, as the part of the work from one share to another.</summary>
    public TResult[] Map<TResult>(int jobs, double fromShare, double toShare, Func<int, TResult> job)
    {
        int done = 0;
        TResult Run(int index)
        {
            TResult result = job(index);
            Progress?.Report(double.Lerp(fromShare, toShare, (double)Interlocked.Increment(ref done) / jobs));
            return result;
        }

        return Cores.Map(jobs, Run, Cancellation);
    }
}

/// <summary>A set of inputs, as defined on some data. Nothing is computed until a pipeline asks.</summary>
internal sealed record InputSource(IReadOnlyList<InputColumn> Columns)
{
    /// <summary>Does the work that all sensors share, and returns what opens a block for the columns to read.</summary>
    public Func<InputScope, Func<int, StepRange, SensorSteps>> Prepare { get; init; } =
        _ => (sensor, steps) => new(sensor, steps);
}

/// <summary>One input's values for a block. A value that does not vary by step is stored once.</summary>
/// <param name="Values">By step from <paramref name="First"/>, or by position in the window from that.</param>
/// <param name="First">The first step or position.</param>
/// <param name="Varies">Which of the two it is, if either.</param>
internal readonly record struct ComputedInput(float[] Values, int First, Varies Varies)
{
    /// <summary>See <see cref="InputColumn.Season"/>.</summary>
    public int Season { get; init; }

    /// <summary>From one step of a window to the next.</summary>
    public int Stride => Varies == Varies.BySensor ? 0 : 1;

    /// <summary>Where a window's value lies. Positions count from 0 at the first forecast step.</summary>
    public int IndexOf(int origin, int position) =>
        Varies switch
        {
            Varies.BySensor => 0,
            Varies.ByPosition => position - First,
            _ => origin + 1 + (position < 0 ? position : position % Season) - First,
        };
}

/// <summary>
/// Computes a set of inputs as plain arrays, a block of one sensor's steps at a time, in time linear in the steps. Each row is
/// computed once, however many windows hold it. Blocks may be asked for from several threads.
/// </summary>
internal sealed class InputPipeline
{
    private readonly IReadOnlyList<InputColumn> _columns;
    private readonly Func<int, StepRange, SensorSteps> _open;
    private readonly ComputedInput?[] _shared;

    /// <param name="source">The inputs.</param>
    /// <param name="scope">Every block lies within it.</param>
    /// <param name="positions">The positions of a window.</param>
    public InputPipeline(InputSource source, InputScope scope, StepRange positions = default)
    {
        _columns = source.Columns;
        _open = source.Prepare(scope);
        SensorSteps all = _open(scope.Sensors[0], scope.Steps);
        _shared =
        [
            .. _columns.Select(column =>
                column.Varies switch
                {
                    Varies.ByStep => Compute(column, all),
                    Varies.ByPosition => Compute(column, new SensorSteps(0, positions)),
                    _ => default(ComputedInput?),
                }
            ),
        ];
    }

    /// <summary>Every input of one sensor over some steps, in the order of the source's columns.</summary>
    public ComputedInput[] Block(int sensor, StepRange steps)
    {
        SensorSteps block = _open(sensor, steps);
        var once = new SensorSteps(sensor, new StepRange(0, 1));
        return
        [
            .. _columns.Select(
                (column, index) => _shared[index] ?? Compute(column, column.Varies == Varies.BySensor ? once : block)
            ),
        ];
    }

    private static ComputedInput Compute(InputColumn column, SensorSteps block)
    {
        double[] values = column.Compute(block);
        float[] singles = GC.AllocateUninitializedArray<float>(values.Length);
        TensorPrimitives.ConvertChecked<double, float>(values, singles);
        return new(singles, block.Steps.First, column.Varies) { Season = column.Season };
    }
}
