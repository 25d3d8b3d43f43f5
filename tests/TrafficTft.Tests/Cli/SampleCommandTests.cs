namespace TrafficTft.Tests;

public sealed class SampleCommandTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void The_sample_gives_the_figures_of_the_manual_and_replaces_no_file()
    {
        _tool.Run("sample", "--out", "counts.csv").Expect(0);

        Assert.Contains("Readings: 4,002, with a sum of 1,464,831.", _tool.Run("inspect", "counts.csv").Expect(0).Output);
        Assert.Contains("may hold real counts", _tool.Run("sample", "--out", "counts.csv").Expect(2).Error);
    }

    [Fact]
    public void Fetching_tries_every_set_and_fails_if_one_cannot_be_had()
    {
        string error = _tool.Run("fetch").Expect(1).Error;

        Assert.All(["uci-36", "stockton", "madrid"], name => Assert.Contains($"{name} is not on this machine", error));
        Assert.Contains("madrid: 30 sensors", _tool.WithRealData().Run("fetch").Expect(0).Output);
    }
}
