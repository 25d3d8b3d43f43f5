namespace TrafficTft;

/// <summary>
/// SplitMix64. Unlike <see cref="Random"/>, its sequence is the same in every .NET release, and it forks into independent
/// streams, so an epoch's draws depend on nothing but the seed and the epoch's number.
/// </summary>
internal sealed class SeededRandom(long seed)
{
    private const ulong Increment = 0x9E3779B97F4A7C15;
    private readonly ulong _seed = Mix((ulong)seed);
    private ulong _draws;

    /// <summary>A stream that does not depend on how much of this one has been drawn.</summary>
    public SeededRandom Fork(int stream) => new((long)(_seed ^ Mix((ulong)stream + Increment)));

    public ulong NextBits() => Mix(_seed + (++_draws * Increment));

    /// <summary>Uniform on [0, 1).</summary>
    public double NextDouble() => (NextBits() >> 11) * (1.0 / (1UL << 53));

    /// <summary>Uniform on 0 to <paramref name="count"/> - 1.</summary>
    public int Next(int count) => (int)(NextDouble() * count);

    public double Between(double low, double high) => low + ((high - low) * NextDouble());

    /// <summary>Standard normal, by the Box-Muller transform.</summary>
    public double Normal() => Math.Sqrt(-2 * Math.Log(1 - NextDouble())) * Math.Cos(2 * Math.PI * NextDouble());

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
