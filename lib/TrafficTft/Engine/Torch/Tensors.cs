using System.Runtime.InteropServices;
using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Moves numbers between managed arrays and tensors.</summary>
internal static class Tensors
{
    public static Tensor ToTensor(this Block block, Device device) =>
        From(block.Values, device, block.Groups, block.Rows, block.Columns);

    public static Block ToBlock(this Tensor tensor) =>
        new(tensor.ToArray(), (int)tensor.shape[0], (int)tensor.shape[1], (int)tensor.shape[2]);

    public static Tensor From(ReadOnlySpan<float> values, Device device, params long[] shape)
    {
        Tensor tensor = empty(shape, ScalarType.Float32);
        if (!values.IsEmpty)
        {
            values.CopyTo(tensor.AsSpan());
        }

        return tensor.to(device);
    }

    /// <summary>The memory of a contiguous float tensor on the CPU, for as long as the tensor lives.</summary>
    public static Span<float> AsSpan(this Tensor tensor) => MemoryMarshal.Cast<byte, float>(tensor.bytes);

    public static float[] ToArray(this Tensor tensor)
    {
        using var scope = NewDisposeScope();
        return tensor.detach().cpu().contiguous().AsSpan().ToArray();
    }
}
