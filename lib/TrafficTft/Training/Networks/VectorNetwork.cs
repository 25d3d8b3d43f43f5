using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>Trains an architecture over windows in vector code.</summary>
internal sealed class VectorNetwork(IArchitecture architecture, WeightLayout layout, double dropout)
    : VectorNetwork<WindowBatch>(layout, architecture.ShardSize, dropout)
{
    protected override Panel Forward(VectorOperations operations, WindowBatch batch) =>
        architecture.Build(operations).Forward(operations, new(operations, batch));
}

/// <summary>Runs and trains a forward pass in vector code, which needs no native library.</summary>
internal abstract class VectorNetwork<TBatch>(WeightLayout layout, int shardSize, double dropout) : INetwork<TBatch>
{
    // A thread gets back the arena that it used last, which is still in its cache.
    private readonly ConcurrentBag<Arena> _idle = [];

    public int? ShardSize => shardSize;

    public Block Evaluate(float[] weights, TBatch batch) =>
        InArena(arena => Forward(new VectorOperations(arena, SourceOf(weights)), batch).ToBlock());

    public LossSum Backpropagate(float[] weights, TBatch batch, LossFunction loss, SeededRandom random, float[] gradient) =>
        InArena(arena =>
        {
            var operations = new VectorOperations(arena, SourceOf(weights))
            {
                Trained = [],
                Masks = DropoutMasks.At(dropout, random),
            };
            Panel output = Forward(operations, batch);
            Block values = output.ToBlock();
            Span<float> slopes = arena.Take(values.Length);
            LossSum sum = loss(values, slopes);
            operations.Tape.GradientOf(output).Load(slopes);
            operations.Tape.RunBackward();
            foreach ((WeightSpec spec, Panel weight) in operations.Trained)
            {
                operations.Tape.GradientOf(weight).CopyTo(gradient.AsSpan(layout[spec.Name]));
            }

            return sum;
        });

    public void Dispose() => _idle.Clear();

    protected abstract Panel Forward(VectorOperations operations, TBatch batch);

    private WeightSource SourceOf(float[] weights) => spec => weights.AsSpan(layout[spec.Name]);

    private TResult InArena<TResult>(Func<Arena, TResult> work)
    {
        Arena arena = _idle.TryTake(out Arena? idle) ? idle : new Arena();
        arena.Reset();
        TResult result = work(arena);
        _idle.Add(arena);
        return result;
    }
}
