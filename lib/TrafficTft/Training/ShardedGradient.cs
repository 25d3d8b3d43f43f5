using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Draws batches and finds their gradients, with the shards of each side by side. No result depends on which thread does what.</summary>
internal sealed class ShardedGradient<TBatch>
{
    private readonly INetwork<TBatch> _network;
    private readonly ITrainingSet<TBatch> _set;
    private readonly int _batchSize;
    private readonly float[][] _gradients;
    private readonly LossSum?[] _losses;
    private readonly Lock _adding = new();

    /// <summary>How many shards' gradients are in the first one's array so far.</summary>
    private int _added;
    private volatile Shard[]? _next;

    public ShardedGradient(INetwork<TBatch> network, ITrainingSet<TBatch> set, int batchSize, int length)
    {
        _network = network;
        _set = set;
        _batchSize = batchSize;
        _gradients = [.. Enumerable.Range(0, Shards.CountFor(batchSize, network.ShardSize)).Select(_ => new float[length])];
        _losses = new LossSum?[_gradients.Length];
    }

    /// <summary>The gradient of the latest batch's total loss.</summary>
    public float[] Total => _gradients[0];

    /// <summary>
    /// Learns from one batch. If <paramref name="isFollowed"/>, the next call must have the same <paramref name="random"/>: a
    /// thread that would wait for the last shard gathers that call's inputs instead.
    /// </summary>
    public LossSum Compute(float[] weights, SeededRandom random, double progress, bool isFollowed)
    {
        Shard[] shards = _next ?? Draw(random);
        bool drawsAhead = isFollowed && shards.Length > 1;
        _next = null;
        _added = 0;
        Array.Clear(_losses);

        void LearnFrom(int index)
        {
            TBatch batch = shards[index].Batch.Value;
            LossFunction loss = _set.LossOn(batch, progress);
            Add(index, _network.Backpropagate(weights, batch, loss, shards[index].Dropout, _gradients[index]));

            // The first shard's dropout comes from the same numbers as the draws, so the next draw must wait for it.
            if (index == 0 && drawsAhead)
            {
                _next = Draw(random);
            }
        }

        void Work(int job)
        {
            if (job < shards.Length)
            {
                LearnFrom(job);
            }
            else if (_next is { } next)
            {
                _ = next[job - shards.Length].Batch.Value;
            }
        }

        Cores.For(drawsAhead ? 2 * shards.Length : shards.Length, Work, CancellationToken.None);
        return _losses.Aggregate(default(LossSum), (sum, loss) => sum + loss!.Value);
    }

    private Shard[] Draw(SeededRandom random) =>
        [
            .. _set.Draw(_batchSize, _gradients.Length, random)
                .Select(
                    (gather, index) => new Shard(new(gather), index == 0 ? random : new SeededRandom((long)random.NextBits()))
                ),
        ];

    /// <summary>Adds the finished shards in their order, as far as no earlier one is missing.</summary>
    private void Add(int index, LossSum loss)
    {
        lock (_adding)
        {
            _losses[index] = loss;
            for (; _added < _losses.Length && _losses[_added] is not null; _added++)
            {
                if (_added > 0)
                {
                    TensorPrimitives.Add<float>(Total, _gradients[_added], Total);
                }
            }
        }
    }

    private sealed record Shard(Lazy<TBatch> Batch, SeededRandom Dropout);
}
