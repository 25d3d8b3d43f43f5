using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>
/// A sum of regression trees. Each is stored as a complete tree of one depth, so that a row finds its leaf with no branch: node n
/// has the children 2n and 2n + 1, from node 1.
/// </summary>
internal sealed class Forest
{
    private readonly int[] _features;
    private readonly float[] _thresholds;
    private readonly float[] _leaves;

    /// <param name="depth">Splits from the root to any leaf.</param>
    /// <param name="features">[tree, node]</param>
    /// <param name="thresholds">[tree, node]; a greater value goes to the second child.</param>
    /// <param name="leaves">[tree, leaf]</param>
    public Forest(int depth, int[] features, float[] thresholds, float[] leaves)
    {
        Depth = depth;
        _features = features;
        _thresholds = thresholds;
        _leaves = leaves;
    }

    public int Depth { get; }

    public int Count => _leaves.Length >> Depth;

    public static Forest Empty(int depth) => new(depth, [], [], []);

    public static Forest FromTensors(IReadOnlyDictionary<string, StoredTensor> tensors, int depth, int features)
    {
        int[] splits = Array.ConvertAll(tensors["features"].Values, feature => (int)feature);
        float[] thresholds = tensors["thresholds"].Values;
        float[] leaves = tensors["leaves"].Values;
        bool isWhole = leaves.Length % (1 << depth) == 0 && splits.Length == leaves.Length && thresholds.Length == leaves.Length;
        return isWhole && splits.All(feature => feature >= 0 && feature < features)
            ? new(depth, splits, thresholds, leaves)
            : throw new InvalidDataException("its trees do not match its inputs");
    }

    public Dictionary<string, StoredTensor> ToTensors() =>
        new()
        {
            ["features"] = new([1, Count, 1 << Depth], Array.ConvertAll(_features, feature => (float)feature)),
            ["thresholds"] = new([1, Count, 1 << Depth], _thresholds),
            ["leaves"] = new([1, Count, 1 << Depth], _leaves),
        };

    public Forest Then(Forest later) =>
        new(Depth, [.. _features, .. later._features], [.. _thresholds, .. later._thresholds], [.. _leaves, .. later._leaves]);

    /// <summary>The sum for each row of <paramref name="width"/> features.</summary>
    public float[] Predict(ReadOnlySpan<float> rows, int width)
    {
        // Rows go down a tree side by side, which lets the processor overlap their waits.
        const int Together = 64;
        int size = 1 << Depth;
        var sums = new float[rows.Length / width];
        Span<int> room = stackalloc int[Together];
        for (int first = 0; first < sums.Length; first += Together)
        {
            Span<int> nodes = room[..Math.Min(Together, sums.Length - first)];
            ReadOnlySpan<float> some = rows[(first * width)..];
            for (int start = 0; start < _leaves.Length; start += size)
            {
                nodes.Fill(1);
                for (int level = 0; level < Depth; level++)
                {
                    Descend(nodes, some, width, _features.AsSpan(start, size), _thresholds.AsSpan(start, size));
                }

                for (int row = 0; row < nodes.Length; row++)
                {
                    sums[first + row] += _leaves[start + nodes[row] - size];
                }
            }
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Descend(
        Span<int> nodes,
        ReadOnlySpan<float> rows,
        int width,
        ReadOnlySpan<int> features,
        ReadOnlySpan<float> thresholds
    )
    {
        for (int row = 0, offset = 0; row < nodes.Length; row++, offset += width)
        {
            int node = nodes[row];
            nodes[row] = (2 * node) + Unsafe.BitCast<bool, byte>(rows[offset + features[node]] > thresholds[node]);
        }
    }
}
