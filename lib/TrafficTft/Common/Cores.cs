using System.Collections.Concurrent;
using System.Runtime.ExceptionServices;

namespace TrafficTft;

/// <summary>Runs independent jobs side by side.</summary>
internal static class Cores
{
    /// <summary>Each job's result, computed on all cores.</summary>
    public static TResult[] Map<TResult>(int jobs, Func<int, TResult> job, CancellationToken cancellation = default)
    {
        var results = new TResult[jobs];
        For(jobs, Environment.ProcessorCount, index => results[index] = job(index), cancellation);
        return results;
    }

    /// <summary>Starts the jobs in order as threads come free. A job's exception reaches the caller as it was thrown.</summary>
    public static void For(int jobs, int threads, Action<int> job, CancellationToken cancellation)
    {
        if (Math.Min(jobs, threads) <= 1)
        {
            for (int index = 0; index < jobs; index++)
            {
                cancellation.ThrowIfCancellationRequested();
                job(index);
            }

            return;
        }

        try
        {
            var options = new ParallelOptions { MaxDegreeOfParallelism = threads, CancellationToken = cancellation };
            Parallel.ForEach(
                Partitioner.Create(Enumerable.Range(0, jobs), EnumerablePartitionerOptions.NoBuffering),
                options,
                job
            );
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
    }
}
