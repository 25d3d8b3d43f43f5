using Microsoft.Win32.SafeHandles;

namespace TrafficTft;

/// <summary>
/// Runs a backtest's jobs on this machine. A small one keeps its forecasts in memory. A large one keeps those of the models that
/// were asked for on disk, and fits a baseline again if its forecasts are ever wanted.
/// </summary>
internal sealed class LocalBacktest(BacktestPlan plan)
{
    // A guess at one job's memory, above what fits were measured to take. A network's inputs grow fast with the readings, until
    // they are sampled, and the rest grows slowly.
    private const long LeastBytes = 200_000_000;
    private const long MostInputBytes = 1_000_000_000;
    private const long InputBytesPerReading = 500;
    private const long BytesPerReading = 16;

    private readonly List<SafeFileHandle> _files = [];

    /// <summary>How many jobs fit side by side into some free memory, and at least one.</summary>
    public static int JobsThatFit(long freeBytes, long readings)
    {
        long perJob = LeastBytes + Math.Min(MostInputBytes, InputBytesPerReading * readings) + (BytesPerReading * readings);
        return (int)Math.Clamp(freeBytes / perJob, 1, int.MaxValue);
    }

    public ModelResult[] Run(IProgress<TrainingProgress>? progress, CancellationToken cancellation)
    {
        try
        {
            ModelTally[] tallies = [.. plan.Entrants.Select(_ => plan.NewTally())];
            ValueStore?[] stores = [.. plan.Entrants.Select(StoreFor)];
            void RunJob(int index)
            {
                BacktestJob job = plan.Jobs[index];
                TileSink? keep = stores[job.Entrant] is { } store ? store.Write : null;
                tallies[job.Entrant]
                    .AddRound(job.Round, plan.PlacesOf(job.Round), tally =>
                        plan.Run(job, plan.Options.Fit, tally + keep, progress, cancellation)
                    );
            }

            Cores.For(plan.Jobs.Count, plan.Options.Workers ?? JobsThatFit(), RunJob, cancellation);
            return
            [
                .. plan.Entrants.Select(
                    (entrant, index) =>
                        new ModelResult(entrant.Name, entrant.WasAskedFor, tallies[index], () =>
                            (stores[index] ?? ForecastAgain(index)).Read
                        )
                ),
            ];
        }
        catch
        {
            _files.ForEach(file => file.Dispose());
            throw;
        }
    }

    private int JobsThatFit()
    {
        // The total heeds a container's or a Slurm job's limit. The load is as of the last collection, and 0 before the first.
        GCMemoryInfo memory = GC.GetGCMemoryInfo();
        long free = memory.TotalAvailableMemoryBytes - Math.Max(memory.MemoryLoadBytes, Environment.WorkingSet);
        return JobsThatFit(free, (long)plan.Data.Sensors.Count * plan.Data.Steps);
    }

    private ValueStore? StoreFor(Entrant entrant)
    {
        ForecastFrame frame = plan.Frame;
        long values = frame.LengthOf(frame.Whole);

        // A report draws every step of a single origin.
        if (values * plan.Entrants.Count <= plan.Options.ValuesInMemory || frame.Origins.Length == 1)
        {
            return new MemoryStore(frame);
        }

        if (!entrant.WasAskedFor || !plan.Options.KeepsForecasts)
        {
            return null;
        }

        _files.Add(FileStore.Scratch(plan.Options.Folder ?? Folders.Cache, values * sizeof(double)));
        return new FileStore(frame, frame.Whole.Origins, _files[^1]);
    }

    private MemoryStore ForecastAgain(int entrant)
    {
        var store = new MemoryStore(plan.Frame);
        FitOptions quiet = plan.Options.Fit with { InputProgress = null };
        Cores.For(plan.Rounds, JobsThatFit(), round => plan.Run(new(entrant, round), quiet, store.Write, null, default), default);
        return store;
    }
}
