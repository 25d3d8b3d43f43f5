using System.Runtime.Intrinsics;

namespace TrafficTft.Tests;

public class VectorCodeTests
{
    [Fact]
    public void The_exponential_is_accurate_and_passes_NaN_on()
    {
        for (float x = -59.9f; x < 60; x += 0.0137f)
        {
            Assert.Equal(1, Lanes.Exp(Vector512.Create(x))[0] / Math.Exp(x), 3e-7);
        }

        Assert.Equal([0, 1, float.NaN], new[] { -1e9f, 0, float.NaN }.Select(x => Lanes.Exp(Vector512.Create(x))[0]));
    }

    [Fact]
    public void Dropout_drops_its_share_keeps_the_mean_and_is_independent_from_row_to_row()
    {
        float[] mask = DropoutMasks.At(0.25, new SeededRandom(1))!.Draw(200_000).ToArray();

        Assert.Equal(0.25, mask.Count(value => value == 0) / (double)mask.Length, 0.005);
        Assert.Equal(1, mask.Average(), 0.005);
        Assert.Equal(1, mask.Zip(mask.Skip(Lanes.Count)).Average(pair => pair.First * pair.Second), 0.01);
    }
}
