using System.Security.Cryptography;

namespace TrafficTft.Tests;

public sealed class DatasetStoreTests : IDisposable
{
    private static readonly byte[] Content = [.. Enumerable.Range(0, 200_000).Select(index => (byte)index)];
    private static readonly DatasetFile Published = new(
        "roads",
        "counts.csv",
        Content.Length,
        Convert.ToHexStringLower(SHA256.HashData(Content)),
        LoopbackServer.ClosedAddress()
    );
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_file_is_downloaded_once_with_progress()
    {
        using var server = new LoopbackServer(Content);
        var reports = new Reports<DownloadProgress>();

        string path = Store(server).Fetch(Published, reports, default);

        Assert.Equal(path, Store(server).Fetch(Published, null, default));
        Assert.Equal(Content, File.ReadAllBytes(path));
        Assert.Equal(["/roads/counts.csv"], server.Paths);
        Assert.True(reports.Count > 1);
        Assert.Equal(new DownloadProgress("counts.csv", Content.Length, Content.Length), reports[^1]);
    }

    [Theory]
    [InlineData("cut short")]
    [InlineData("altered")]
    [InlineData("not found")]
    [InlineData("stalled")]
    public void A_broken_download_leaves_no_file_and_says_what_to_do(string fault)
    {
        using LoopbackServer server = fault switch
        {
            "altered" => new([9, .. Content[1..]]),
            "not found" => new([], status: 404),
            _ => new(Content[..1000], announced: Content.Length, stalls: fault == "stalled"),
        };

        var error = Assert.Throws<DatasetUnavailableException>(() =>
            (Store(server) with { Patience = TimeSpan.FromSeconds(1) }).Fetch(Published, null, default)
        );

        Assert.Contains("TRAFFIC_TFT_DATA", error.Message);
        Assert.Empty(_scratch.Files());
    }

    [Fact]
    public void The_users_folder_comes_first_and_a_wrong_file_in_it_is_named_and_kept()
    {
        using var server = new LoopbackServer(Content);
        string given = _scratch.Write("mine/roads/counts.csv", Content);
        Assert.Equal(given, Store(server).Fetch(Published, null, default));

        File.WriteAllText(given, "edited");

        Assert.Contains(given, Assert.Throws<BadInputException>(() => Store(server).Fetch(Published, null, default)).Message);
        Assert.Equal("edited", File.ReadAllText(given));
        Assert.Empty(server.Paths);
    }

    [Fact]
    public void A_damaged_earlier_download_is_replaced()
    {
        using var server = new LoopbackServer(Content);
        _scratch.Write("downloads/roads/counts.csv", "damaged");

        Assert.Equal(Content, File.ReadAllBytes(Store(server).Fetch(Published, null, default)));
    }

    [Fact]
    public void A_real_set_asked_for_by_name_never_falls_back() =>
        Assert.Throws<DatasetUnavailableException>(() =>
            Datasets.Load("uci-36", new DatasetStore(null, _scratch.Folder, LoopbackServer.ClosedAddress()), null, default)
        );

    private DatasetStore Store(LoopbackServer server) => new(_scratch["mine"], _scratch["downloads"], server.Address);
}
