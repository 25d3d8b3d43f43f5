using static TorchSharp.torch;

namespace TrafficTft.Plain;

/// <summary>Joins the library's losses to libtorch's gradients, either way round.</summary>
internal static class TorchLoss
{
    /// <summary>Leaves the gradient of the mean loss in the parameters behind <paramref name="output"/>, and returns that loss.</summary>
    public static double Backward(Tensor output, LossFunction loss)
    {
        Block values = output.ToBlock();
        var slopes = Block.Zeros(values.Groups, values.Rows, values.Columns);
        LossSum sum = loss(values, slopes.Values);
        ((output * slopes.ToTensor(CPU)).sum() * sum.Share).backward();
        return sum.Mean;
    }

    /// <summary>A loss of one term, whose slopes libtorch finds.</summary>
    public static LossFunction Of(Func<Tensor, Tensor> loss) =>
        (output, slopes) =>
        {
            Tensor tracked = output.ToTensor(CPU).requires_grad_();
            Tensor value = loss(tracked);
            value.backward();
            tracked.grad!.ToArray().CopyTo(slopes);
            return new LossSum(value.item<float>(), Terms: 1);
        };
}
