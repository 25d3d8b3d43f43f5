namespace TrafficTft.Tests;

internal static class Close
{
    /// <summary>Fails on the first value that differs by more than the tolerance, or is NaN.</summary>
    public static void Within(double tolerance, ReadOnlySpan<float> expected, ReadOnlySpan<float> actual, string what)
    {
        Assert.Equal(expected.Length, actual.Length);
        Assert.NotEqual(0, expected.Length);
        for (int index = 0; index < expected.Length; index++)
        {
            if (!(Math.Abs(expected[index] - actual[index]) <= tolerance))
            {
                Assert.Fail($"{what}[{index}] is {actual[index]}, and {expected[index]} was expected within {tolerance}.");
            }
        }
    }

    /// <summary>Compares gradients parameter by parameter, within a share of the largest one.</summary>
    public static void Gradients(double share, WeightLayout layout, float[] expected, float[] actual)
    {
        double largest = expected.Max(Math.Abs);
        Assert.True(largest > 0);
        foreach (WeightSpec spec in layout.Specs)
        {
            Within(share * largest, expected.AsSpan(layout[spec.Name]), actual.AsSpan(layout[spec.Name]), spec.Name);
        }
    }
}

/// <summary>Collects reports on the thread that makes them.</summary>
internal sealed class Reports<T>(Action<T>? then = null) : List<T>, IProgress<T>
{
    public void Report(T value)
    {
        lock (this)
        {
            Add(value);
        }

        then?.Invoke(value);
    }
}
