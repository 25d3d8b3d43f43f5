using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace TrafficTft;

/// <summary>
/// Runs independent jobs side by side. The caller always works, and other threads join while fewer than
/// <see cref="Parallelism.Threads"/> are busy in the process. So loops can nest, and the last of several fits gets the cores that the others free.
/// </summary>
internal static class Cores
{
    /// <summary>A thread stays awake for so long. Waking takes a good part of that, and a training step waits twice.</summary>
    private static readonly TimeSpan ShortWait = TimeSpan.FromMilliseconds(2);

    private static int s_busy;

    [ThreadStatic]
    private static bool s_isCounted;

    /// <summary>
    /// Gives a token that stops every loop begun under it, even in a call that was given none. A notebook sets it, so that Jupyter's
    /// interrupt reaches a fit.
    /// </summary>
    public static Func<CancellationToken>? Interruption { get; set; }

    public static TResult[] Map<TResult>(int jobs, Func<int, TResult> job, CancellationToken cancellation = default)
    {
        var results = new TResult[jobs];
        For(jobs, index => results[index] = job(index), cancellation);
        return results;
    }

    public static void For(int jobs, Action<int> job, CancellationToken cancellation) =>
        For(jobs, int.MaxValue, job, cancellation);

    /// <summary>Starts the jobs in order, at most <paramref name="atOnce"/> at a time. A job's exception reaches the caller as it was thrown.</summary>
    public static void For(int jobs, int atOnce, Action<int> job, CancellationToken cancellation) =>
        Run(new Loop(jobs, atOnce, job, cancellation));

    /// <summary>The same with as many workers as a user asked for, even beyond the cores, unless the user also limited the threads.</summary>
    public static void ForWorkers(int jobs, int workers, Action<int> job, CancellationToken cancellation) =>
        Run(new Loop(jobs, workers, job, cancellation) { MayExceedCores = !Parallelism.IsSet });

    private static void Run(Loop loop)
    {
        bool isOutermost = !s_isCounted;
        if (isOutermost)
        {
            s_isCounted = true;
            Interlocked.Increment(ref s_busy);
        }

        try
        {
            loop.Run();
        }
        finally
        {
            if (isOutermost)
            {
                s_isCounted = false;
                Interlocked.Decrement(ref s_busy);
            }
        }
    }

    /// <summary>Counts one more thread as busy, if the limit allows.</summary>
    private static bool TryTakePlace(int limit)
    {
        int busy = Volatile.Read(ref s_busy);
        return busy < limit && Interlocked.CompareExchange(ref s_busy, busy + 1, busy) == busy;
    }

    /// <summary>A kernel prints an exception whole, and an interrupt needs no stack trace. With a null one it prints nothing.</summary>
    private sealed class InterruptedException(CancellationToken token)
        : OperationCanceledException("Interrupted. Run the cell again when you are ready.", token)
    {
        public override string StackTrace => "";

        public override string ToString() => Message;
    }

    private sealed class Loop(int jobs, int atOnce, Action<int> job, CancellationToken cancellation)
    {
        private readonly Lock _gate = new();
        private readonly TaskCompletionSource _ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly CancellationToken _interruption = Interruption?.Invoke() ?? CancellationToken.None;
        private int _started;

        /// <summary>The caller, and the helpers that have been asked for.</summary>
        private int _hired = 1;

        /// <summary>Helpers that hold a place and have not begun.</summary>
        private int _awaited;

        /// <summary>The caller and the helpers, from when each begins until it finds no job left.</summary>
        private int _working = 1;
        private ExceptionDispatchInfo? _failure;

        public bool MayExceedCores { get; init; }

        public void Run()
        {
            Work();
            if (!Leave())
            {
                // The caller's place is free while it waits, and the last helper hands its own back.
                long start = Stopwatch.GetTimestamp();
                while (!_ended.Task.IsCompleted && Stopwatch.GetElapsedTime(start) < ShortWait)
                {
                    Thread.Yield();
                }

                _ended.Task.Wait(CancellationToken.None);
            }

            _failure?.Throw();
        }

        private void Help()
        {
            if (!Join())
            {
                return;
            }

            s_isCounted = true;
            Work();
            s_isCounted = false;
            if (Leave())
            {
                _ended.SetResult();
            }
        }

        private void Work()
        {
            try
            {
                while (NextJob() is { } index)
                {
                    cancellation.ThrowIfCancellationRequested();
                    if (_interruption.IsCancellationRequested)
                    {
                        throw new InterruptedException(_interruption);
                    }

                    job(index);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref _failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        private int? NextJob()
        {
            lock (_gate)
            {
                if (_started >= jobs || _failure is not null)
                {
                    return null;
                }

                _started++;
                Hire();
                return _started - 1;
            }
        }

        private void Hire()
        {
            int limit = MayExceedCores ? int.MaxValue : Parallelism.Threads;
            while (_hired < atOnce && _awaited < jobs - _started && TryTakePlace(limit))
            {
                _hired++;
                _awaited++;

                // The pool is slow to grow beyond the cores.
                TaskCreationOptions kind =
                    _hired > Environment.ProcessorCount ? TaskCreationOptions.LongRunning : TaskCreationOptions.None;
                Task.Factory.StartNew(
                    Help,
                    CancellationToken.None,
                    kind | TaskCreationOptions.PreferFairness,
                    TaskScheduler.Default
                );
            }
        }

        /// <summary>False if the loop ended before this helper began.</summary>
        private bool Join()
        {
            lock (_gate)
            {
                if (_working == 0)
                {
                    return false;
                }

                _awaited--;
                _working++;
                return true;
            }
        }

        /// <summary>
        /// True for the last to leave, who keeps a place. All others are free before the loop ends, even those of helpers that never
        /// began, or the caller's next loop might find none and run alone.
        /// </summary>
        private bool Leave()
        {
            lock (_gate)
            {
                bool isLast = --_working == 0;
                Interlocked.Add(ref s_busy, isLast ? -_awaited : -1);
                return isLast;
            }
        }
    }
}
