using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>
/// How pytorch-forecasting changes a vector's size on a skip connection: linear interpolation, times 2 sigmoid(mask), then
/// LayerNorm. All but the last is linear, so it is handed out as a matrix to be folded into the layer before.
/// </summary>
internal sealed class Resampler<T>(IOperations<T> operations, string name, int inputs, int outputs, int groups = 1)
    where T : class
{
    private readonly T _mask = operations.Weight(new($"{name}.mask", groups, 1, outputs, Initial.Zero));

    public LayerNorm<T> Norm { get; } = new(operations, $"{name}.norm", outputs, groups);

    /// <summary>The interpolation's matrix for some of the inputs, as [parts, width, outputs].</summary>
    public T Interpolation(IOperations<T> ops, int firstInput, int parts, int width) =>
        ops.Constant(Interpolations.Part(inputs, outputs, firstInput, parts, width));

    /// <summary>Applies the mask to interpolated vectors [groups, rows, outputs].</summary>
    public T Mask(IOperations<T> ops, T interpolated, int rows) =>
        ops.Gate(ops.Scale(interpolated, 2), ops.Linear(ops.Constant(Block.Of(groups, rows, 1, (_, _, _) => 1)), _mask));
}

internal static class Interpolations
{
    private static readonly ConcurrentDictionary<(int, int, int, int, int), Block> Known = new();

    /// <summary>Output j blends the two inputs around position j (inputs - 1) / (outputs - 1). For equal sizes this is the identity.</summary>
    public static Block Part(int inputs, int outputs, int firstInput, int parts, int width) =>
        Known.GetOrAdd((inputs, outputs, firstInput, parts, width), _ => Block.Of(parts, width, outputs, (part, row, output) =>
            {
                // In single precision, as PyTorch computes it.
                float position = outputs == 1 ? 0 : (float)(inputs - 1) / (outputs - 1) * output;
                return Math.Max(0, 1 - Math.Abs(Math.Min(position, inputs - 1) - (firstInput + (part * width) + row)));
            }));
}
