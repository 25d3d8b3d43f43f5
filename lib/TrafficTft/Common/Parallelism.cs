namespace TrafficTft;

/// <summary>How much of the machine the library may use.</summary>
public static class Parallelism
{
    private static int s_threads;

    /// <summary>
    /// The most threads that work at once in this process; by default one for each core. Fits, forecasts and trials that run side
    /// by side share them. No result depends on the number.
    /// </summary>
    /// <exception cref="BadInputException">The number is below 1.</exception>
    public static int Threads
    {
        get => IsSet ? Volatile.Read(ref s_threads) : Environment.ProcessorCount;
        set
        {
            BadInputException.ThrowUnless(value >= 1, $"The number of threads is {value}. It must be at least 1.");
            Volatile.Write(ref s_threads, value);
        }
    }

    internal static bool IsSet => Volatile.Read(ref s_threads) > 0;

    internal static void Reset() => Volatile.Write(ref s_threads, 0);
}
