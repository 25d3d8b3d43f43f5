using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Joins libtorch's gradients to the loss, which is computed outside it.</summary>
internal static class TorchGradients
{
    /// <summary>Fills <paramref name="gradient"/> with the parameters' gradients, end to end. One that the output does not use gets 0.</summary>
    public static LossSum Backpropagate(Tensor output, IList<Tensor> parameters, LossFunction loss, Span<float> gradient)
    {
        Block values = output.ToBlock();
        var slopes = Block.Zeros(values.Groups, values.Rows, values.Columns);
        LossSum sum = loss(values, slopes.Values);
        IList<Tensor> parts = autograd.grad([output], parameters, [slopes.ToTensor(output.device)], allow_unused: true);
        Tensor[] flat =
        [
            .. parts.Zip(parameters, (part, parameter) => (part.IsInvalid ? zeros_like(parameter) : part).flatten()),
        ];
        cat(flat).cpu().AsSpan().CopyTo(gradient);
        return sum;
    }
}
