using System.Diagnostics;
using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>
/// Keeps the finalizer thread waiting while a user's TorchSharp code runs. Even <c>a + b</c> makes a scalar that nothing refers to
/// during the native call, so after a collection by another thread its finalizer could free it in mid-use. Only one thread may use
/// this at a time.
/// </summary>
internal static class FinalizerPause
{
    /// <summary>A pause costs a collection to begin, so it serves all calls that start within this time.</summary>
    private static readonly TimeSpan Turn = TimeSpan.FromMilliseconds(100);

    /// <summary>When it fails to make a tensor, TorchSharp waits for finalizers. That must end in its error, and not hang.</summary>
    private static readonly TimeSpan Longest = TimeSpan.FromSeconds(30);

    private static readonly object Gate = new();

    /// <summary>The object in whose finalizer the thread waits, or null outside a pause.</summary>
    private static Blocker? s_blocker;
    private static long s_started;
    private static bool s_isNeeded;

    private static TimeSpan Elapsed => Stopwatch.GetElapsedTime(s_started);

    public static TResult During<TResult>(Func<TResult> work)
    {
        Begin();
        try
        {
            return work();
        }
        finally
        {
            lock (Gate)
            {
                s_isNeeded = false;
                if (Elapsed >= Turn)
                {
                    s_blocker = null;
                    Monitor.PulseAll(Gate);
                }
            }
        }
    }

    private static void Begin()
    {
        lock (Gate)
        {
            s_isNeeded = true;
            if (s_blocker is not null)
            {
                return;
            }
        }

        // The finalizers that the last pause held up go first, or one pause after another could starve them.
        GC.WaitForPendingFinalizers();
        WeakReference blocker = Abandon();

        // Another thread's collection may have promoted it before it was let go.
        for (int generation = 0; blocker.IsAlive; generation++)
        {
            GC.Collect(Math.Min(generation, GC.MaxGeneration));
        }

        lock (Gate)
        {
            while (s_blocker is null)
            {
                Monitor.Wait(Gate);
            }
        }
    }

    // In a method of its own, so that no local variable keeps the object alive.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static WeakReference Abandon() => new(new Blocker());

    private sealed class Blocker
    {
        ~Blocker()
        {
            lock (Gate)
            {
                s_blocker = this;
                s_started = Stopwatch.GetTimestamp();
                Monitor.PulseAll(Gate);
                do
                {
                    Monitor.Wait(Gate, Turn);
                } while (s_blocker == this && s_isNeeded && Elapsed < Longest);

                s_blocker = null;
            }
        }
    }
}
