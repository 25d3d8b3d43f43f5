using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// A network written directly on libtorch. Its layers hold no tensors, only the places of their weights, so it is immutable and
/// can be built without loading libtorch.
/// </summary>
internal abstract class TorchArchitecture<TBatch> : ITrainable<TBatch>
{
    /// <summary>Each layer adds its weights here as it is made.</summary>
    protected WeightLayout Weights { get; } = new();

    /// <summary>Raw outputs, [horizon, rows, levels].</summary>
    public abstract Tensor Forward(TorchPass pass, TBatch batch);

    public WeightLayout Layout() => Weights;

    public INetwork<TBatch> Start(WeightLayout layout, double dropout, bool onGpu) =>
        new Training(this, new TorchPass(layout, Libtorch.DeviceOf(onGpu)), dropout);

    /// <summary>Lends a pass over trained weights, on the CPU. No tensor outlives the call.</summary>
    public TResult Run<TResult>(float[] weights, Func<TorchPass, TResult> work)
    {
        Libtorch.Start();
        using var scope = NewDisposeScope();
        using var pass = new TorchPass(Weights, CPU);
        pass.Load(weights);
        return work(pass);
    }

    public Block Evaluate(float[] weights, TBatch batch) => Run(weights, pass => Untracked(pass, batch).ToBlock());

    private Tensor Untracked(TorchPass pass, TBatch batch)
    {
        using var untracked = no_grad();
        return Forward(pass, batch);
    }

    private sealed class Training(TorchArchitecture<TBatch> architecture, TorchPass pass, double dropout)
        : INetwork<TBatch>,
            IDisposable
    {
        public Block Evaluate(float[] weights, TBatch batch)
        {
            using var scope = NewDisposeScope();
            pass.Load(weights);
            pass.Masks = null;
            return architecture.Untracked(pass, batch).ToBlock();
        }

        public LossSum Backpropagate(float[] weights, TBatch batch, LossFunction loss, SeededRandom random, float[] gradient)
        {
            using var scope = NewDisposeScope();
            pass.Load(weights);
            pass.Masks = DropoutMasks.At(dropout, random);
            Tensor output = architecture.Forward(pass, batch);
            return TorchGradients.Backpropagate(output, pass.Parameters, loss, gradient);
        }

        public void Dispose() => pass.Dispose();
    }
}
