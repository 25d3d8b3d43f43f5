using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Trains an architecture in vector code. The loss and the optimiser stay in libtorch, whose memory the weights are read from.</summary>
internal sealed class VectorNetwork : INetwork<WindowBatch>
{
    private readonly IArchitecture _architecture;
    private readonly WeightLayout _layout;
    private readonly double _dropout;
    private readonly Arena _arena = new();

    public VectorNetwork(IArchitecture architecture, WeightLayout layout, float[] weights, double dropout)
    {
        (_architecture, _layout, _dropout) = (architecture, layout, dropout);
        Weights = Tensors.From(weights, CPU, weights.Length);
        Gradient = zeros_like(Weights);
    }

    public Tensor Weights { get; }

    public Tensor Gradient { get; }

    public Tensor Evaluate(WindowBatch batch) => Forward(new VectorOperations(_arena, Read), batch).ToBlock().ToTensor(CPU);

    public Tensor Backpropagate(WindowBatch batch, Func<Tensor, Tensor> loss, SeededRandom random)
    {
        var operations = new VectorOperations(_arena, Read) { Trained = [], Masks = DropoutMasks.At(_dropout, random) };
        Panel output = Forward(operations, batch);
        Tensor tracked = output.ToBlock().ToTensor(CPU).requires_grad_();
        Tensor value = loss(tracked);
        value.backward();
        operations.Tape.GradientOf(output).Load(tracked.grad!.contiguous().AsSpan());
        operations.Tape.RunBackward();
        Span<float> gradient = Gradient.AsSpan();
        foreach ((WeightSpec spec, Panel weight) in operations.Trained)
        {
            operations.Tape.GradientOf(weight).CopyTo(gradient[_layout[spec.Name]]);
        }

        return value;
    }

    private ReadOnlySpan<float> Read(WeightSpec spec) => Weights.AsSpan()[_layout[spec.Name]];

    private Panel Forward(VectorOperations operations, WindowBatch batch)
    {
        _arena.Reset();
        return _architecture.Build(operations).Forward(operations, new(operations, batch));
    }
}
