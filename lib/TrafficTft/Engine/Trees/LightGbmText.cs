using System.Globalization;

namespace TrafficTft;

/// <summary>Reads the trees of a model in LightGBM's text format.</summary>
internal static class LightGbmText
{
    public static Forest Parse(string model, int depth)
    {
        string[] trees = model[..model.IndexOf("end of trees", StringComparison.Ordinal)].Split("\nTree=")[1..];
        int size = 1 << depth;
        var features = new int[trees.Length * size];
        var thresholds = new float[features.Length];
        var leaves = new float[features.Length];
        foreach ((int index, string tree) in trees.Index())
        {
            Dictionary<string, string> lines = tree.Split('\n')
                .Select(line => line.Split('='))
                .Where(parts => parts.Length == 2)
                .ToDictionary(parts => parts[0], parts => parts[1]);
            double[] Numbers(string key) =>
                [
                    .. lines[key]
                        .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                        .Select(text => double.Parse(text, CultureInfo.InvariantCulture)),
                ];
            double[] splitFeatures = Numbers("split_feature");
            double[] splitValues = Numbers("threshold");
            double[] left = Numbers("left_child");
            double[] right = Numbers("right_child");
            double[] values = Numbers("leaf_value");
            int start = index * size;

            // LightGBM writes leaf k as ~k. A leaf above the full depth fills all the places under it.
            void Place(int source, int node)
            {
                if (node >= size)
                {
                    leaves[start + node - size] = (float)values[~source];
                    return;
                }

                if (source >= 0)
                {
                    features[start + node] = (int)splitFeatures[source];
                    thresholds[start + node] = FloatAtMost(splitValues[source]);
                }

                Place(source < 0 ? source : (int)left[source], 2 * node);
                Place(source < 0 ? source : (int)right[source], (2 * node) + 1);
            }

            Place(left.Length == 0 ? ~0 : 0, node: 1);
        }

        return new Forest(depth, features, thresholds, leaves);
    }

    private static float FloatAtMost(double value) => (float)value > value ? float.BitDecrement((float)value) : (float)value;
}
