namespace TrafficTft;

/// <summary>
/// The parts of a batch that are learned from side by side. How a batch is split never depends on the number of threads, and the
/// parts are added in their order, so a seed gives one model on any number of them.
/// </summary>
internal static class Shards
{
    /// <summary>Each shard holds a whole gradient, and all are added on one thread.</summary>
    private const int Most = 16;

    public static int CountFor(int batchSize, int? shardSize) =>
        shardSize is { } size ? Math.Min(Most, ((batchSize - 1) / size) + 1) : 1;

    /// <summary>Splits items evenly. <paramref name="gather"/> is given a shard's number and its items.</summary>
    public static Func<TBatch>[] Of<TItem, TBatch>(TItem[] items, int shards, Func<int, TItem[], TBatch> gather)
    {
        int Start(int shard) => shard * items.Length / shards;
        Func<TBatch> Gatherer(int shard) => () => gather(shard, items[Start(shard)..Start(shard + 1)]);
        return [.. Enumerable.Range(0, shards).Select(Gatherer)];
    }
}
