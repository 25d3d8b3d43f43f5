namespace TrafficTft;

/// <summary>Matrices as bytes, with a scale for each column that maps its largest value to 127. Vectors are few, and stay as they are.</summary>
internal static class EightBits
{
    private const string Scale = ".scale";
    private const int LeastRows = 8;

    public static Dictionary<string, StoredTensor> Pack(IReadOnlyDictionary<string, StoredTensor> weights)
    {
        var packed = new Dictionary<string, StoredTensor>(weights);
        foreach ((string name, (int[] shape, float[] values, _)) in weights.Where(weight => weight.Value.Shape[1] >= LeastRows))
        {
            var largest = new float[shape[0] * shape[2]];
            foreach ((int index, float value) in values.Index())
            {
                largest[ColumnOf(index, shape)] = Math.Max(largest[ColumnOf(index, shape)], Math.Abs(value));
            }

            // With 16 significant bits in a scale, a product with a byte is exact, so packing what was unpacked changes nothing.
            float[] scales = Array.ConvertAll(largest, value =>
                value > 1e-20f ? BitConverter.Int32BitsToSingle(BitConverter.SingleToInt32Bits(value / 127) & ~0xFF) : 1
            );
            packed[name] = new(
                shape,
                [.. values.Select((value, index) => (float)(int)MathF.Round(value / scales[ColumnOf(index, shape)]))],
                IsBytes: true
            );
            packed[name + Scale] = new([shape[0], 1, shape[2]], scales);
        }

        return packed;
    }

    public static Dictionary<string, StoredTensor> Unpack(IReadOnlyDictionary<string, StoredTensor> tensors) =>
        tensors.ToDictionary(
            entry => entry.Key,
            entry =>
                entry.Value is (var shape, var values, IsBytes: true) && tensors[entry.Key + Scale].Values is var scales
                    ? new StoredTensor(shape, [.. values.Select((value, index) => value * scales[ColumnOf(index, shape)])])
                    : entry.Value
        );

    private static int ColumnOf(int index, int[] shape) => (index / (shape[1] * shape[2]) * shape[2]) + (index % shape[2]);
}
