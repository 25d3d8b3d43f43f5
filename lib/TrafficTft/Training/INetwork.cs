namespace TrafficTft;

/// <summary>A loss as a sum and the number of its terms, so that the shards of a batch can be added before the mean is taken.</summary>
internal readonly record struct LossSum(double Total, int Terms)
{
    /// <summary>What turns the total, or its gradient, into the mean.</summary>
    public double Share => 1.0 / Math.Max(1, Terms);

    public double Mean => Total * Share;

    public static LossSum operator +(LossSum first, LossSum second) =>
        new(first.Total + second.Total, first.Terms + second.Terms);
}

/// <summary>The loss of raw outputs [horizon, rows, levels]. It fills <paramref name="slopes"/> with the total's slope in each output.</summary>
internal delegate LossSum LossFunction(Block output, Span<float> slopes);

/// <summary>A network as the training loop sees it. The loop owns the weights, as one flat array.</summary>
internal interface INetwork<in TBatch> : IDisposable
{
    /// <summary>
    /// The most windows in one shard of a batch. A network that gives a size can be called from several threads at once; the others
    /// take each batch whole.
    /// </summary>
    int? ShardSize => null;

    /// <summary>How many values at the end of the weights are the network's own state, which it updates and Adam leaves alone.</summary>
    int StateLength => 0;

    /// <summary>The raw outputs with dropout off.</summary>
    Block Evaluate(float[] weights, TBatch batch);

    /// <summary>Fills <paramref name="gradient"/> with that of the loss's total. Dropout draws from <paramref name="random"/> alone.</summary>
    LossSum Backpropagate(float[] weights, TBatch batch, LossFunction loss, SeededRandom random, float[] gradient);
}

/// <summary>Batches to learn from, batches to validate on, and the loss on either.</summary>
internal interface ITrainingSet<TBatch>
{
    /// <summary>
    /// Chooses a batch's windows, and returns a function for each shard that gathers its inputs. The functions may run side by side,
    /// and their results are valid until the next draw, or with several shards until the one after it.
    /// </summary>
    Func<TBatch>[] Draw(int size, int shards, SeededRandom random);

    /// <summary>Each batch, with the number of its observed values.</summary>
    IReadOnlyList<(TBatch Batch, int Values)> Validation { get; }

    /// <summary><paramref name="progress"/> runs from 0 in the first epoch to 1 in the last. Validation uses 1, so that epochs compare.</summary>
    LossFunction LossOn(TBatch batch, double progress = 1);
}
