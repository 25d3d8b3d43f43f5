namespace TrafficTft;

/// <summary>Rows to learn from or to validate on.</summary>
/// <param name="Features">[row, feature]</param>
/// <param name="Labels">What each row should give.</param>
/// <param name="Weights">Each row's share of the loss.</param>
internal sealed record TreeRows(float[] Features, float[] Labels, float[] Weights)
{
    private const float LeastWide = 6;

    public int Width => Features.Length / Labels.Length;

    /// <summary>The features with long tails. A category's code is a whole number, and is not one of them.</summary>
    public int[] WideFeatures()
    {
        int width = Width;
        var isWide = new bool[width];
        for (int start = 0; start < Features.Length; start += width)
        {
            for (int feature = 0; feature < width; feature++)
            {
                isWide[feature] |= Math.Abs(Features[start + feature]) > LeastWide && !float.IsInteger(Features[start + feature]);
            }
        }

        return [.. Enumerable.Range(0, width).Where(feature => isWide[feature])];
    }
}
