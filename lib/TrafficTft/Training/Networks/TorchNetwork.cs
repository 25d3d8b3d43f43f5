using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Trains an architecture with libtorch's operations and gradients, as a GPU needs.</summary>
internal sealed class TorchNetwork(IArchitecture architecture, WeightLayout layout, double dropout, Device device)
    : INetwork<WindowBatch>
{
    public Block Evaluate(float[] weights, WindowBatch batch)
    {
        using var scope = NewDisposeScope();
        return Forward(Tensors.From(weights, device, weights.Length), batch, masks: null).ToBlock();
    }

    public LossSum Backpropagate(float[] weights, WindowBatch batch, LossFunction loss, SeededRandom random, float[] gradient)
    {
        using var scope = NewDisposeScope();
        Tensor tracked = Tensors.From(weights, device, weights.Length).requires_grad_();
        return TorchGradients.Backpropagate(Forward(tracked, batch, DropoutMasks.At(dropout, random)), [tracked], loss, gradient);
    }

    public Tensor Forward(Tensor weights, WindowBatch batch, DropoutMasks? masks)
    {
        Tensor[] parts = weights.split([.. layout.Specs.Select(spec => (long)spec.Length)]);
        Dictionary<WeightSpec, Tensor> bySpec = layout.Specs.Zip(parts).ToDictionary();
        var operations = new TorchOperations(device, spec => bySpec[spec], masks);
        return architecture.Build(operations).Forward(operations, new(operations, batch));
    }

    // No tensor outlives a call.
    public void Dispose() { }
}
