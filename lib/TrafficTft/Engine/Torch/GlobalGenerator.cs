using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// libtorch's one generator of random numbers for the process. TorchSharp's modules draw their initial weights and dropout from it,
/// so they take turns, and each turn starts from a seed of its own.
/// </summary>
internal static class GlobalGenerator
{
    /// <summary>Held by whatever draws from it, even if the numbers are thrown away.</summary>
    public static Lock Gate { get; } = new();

    /// <summary>Runs a user's TorchSharp code, which no other fit can then disturb.</summary>
    public static TResult Seeded<TResult>(long seed, Func<TResult> work)
    {
        lock (Gate)
        {
            manual_seed(seed).Dispose();
            return FinalizerPause.During(work);
        }
    }
}
