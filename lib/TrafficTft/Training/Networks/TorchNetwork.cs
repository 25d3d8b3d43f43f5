using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Trains an architecture with libtorch's operations and gradients, as a GPU needs.</summary>
internal sealed class TorchNetwork : INetwork<WindowBatch>
{
    private readonly IArchitecture _architecture;
    private readonly WeightLayout _layout;
    private readonly double _dropout;

    public TorchNetwork(IArchitecture architecture, WeightLayout layout, float[] weights, double dropout, Device device)
    {
        (_architecture, _layout, _dropout) = (architecture, layout, dropout);
        Weights = Tensors.From(weights, device, weights.Length);
        Gradient = zeros_like(Weights);
    }

    public Tensor Weights { get; }

    public Tensor Gradient { get; }

    public Tensor Evaluate(WindowBatch batch) => Forward(Weights, batch, null);

    public Tensor Backpropagate(WindowBatch batch, Func<Tensor, Tensor> loss, SeededRandom random)
    {
        Tensor tracked = Weights.detach().requires_grad_();
        Tensor value = loss(Forward(tracked, batch, DropoutMasks.At(_dropout, random)));
        value.backward();
        Gradient.copy_(tracked.grad!);
        return value;
    }

    private Tensor Forward(Tensor weights, WindowBatch batch, DropoutMasks? dropout)
    {
        Tensor[] parts = weights.split([.. _layout.Specs.Select(spec => (long)spec.Length)]);
        Dictionary<WeightSpec, Tensor> bySpec = _layout.Specs.Zip(parts).ToDictionary();
        var operations = new TorchOperations(weights.device, spec => bySpec[spec], dropout);
        return _architecture.Build(operations).Forward(operations, new(operations, batch));
    }
}
