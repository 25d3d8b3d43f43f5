using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace TrafficTft.Tests;

public sealed class ReproduceCommandTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void A_quick_run_on_the_real_data_writes_the_table_the_report_and_seven_notebooks()
    {
        Needs.Time();
        Command run = _tool.WithRealData().Run("reproduce", "--quick", "--json", "--out", "out").Expect(0);

        string[][] rows = [.. _tool.Read("out/table-1.csv").TrimEnd().Split('\n').Select(line => line.Split(','))];
        Assert.Equal("protocol,trial,seed,epochs,seconds,val_mae,val_rmse,test_mae,test_rmse", string.Join(',', rows[0]));
        Assert.Equal(
            from protocol in new[] { "as-published", "independent" }
            from trial in "1 2 3 4 5 6 7 persistence".Split(' ')
            select (protocol, trial),
            rows[1..].Select(row => (row[0], row[1]))
        );
        Assert.StartsWith("0.05147", rows[8][7]);
        Assert.Equal(16, JsonNode.Parse(run.Output)!["rows"]!.AsArray().Count);
        Assert.Contains("The thesis published 0.0358", _tool.Read("out/index.html"));
        Assert.Equal(7, Directory.GetFiles(_tool.Scratch["out"], "*.ipynb").Length);
        Assert.All(Directory.GetFiles(_tool.Scratch["out"], "*.html"), page =>
            Assert.DoesNotContain("class=\"tex\"", File.ReadAllText(page))
        );
    }

    [Fact]
    public void With_no_data_and_no_network_everything_says_that_it_is_simulated()
    {
        Needs.Time();
        Command run = _tool.Run("reproduce", "--quick", "--out", "out").Expect(0);

        Assert.StartsWith("Simulated data", run.Error);
        Assert.StartsWith("Simulated data", run.Output);
        Assert.DoesNotContain("published_", run.Output);
        Assert.All(Directory.GetFiles(_tool.Scratch["out"], "*.html"), path =>
        {
            string page = File.ReadAllText(path).Split("</main>")[0];
            Assert.Contains("TRAFFIC_TFT_DATA", page);
            Assert.DoesNotContain(">published", page);
            Assert.Equal(Regex.Count(page, "<table>"), Regex.Count(page, "<table><caption[^>]*>Simulated data"));
            Assert.Equal(Regex.Count(page, "<figure "), Regex.Count(page, @"Simulated data\.\\u003[cC]/b"));
        });
    }

    [Fact]
    public void A_folder_in_the_thesiss_layout_is_used_and_a_missing_column_is_named()
    {
        Needs.Time();
        string folder = ThesisFolder.Write(_tool.Scratch, ThesisFolder.Small, lines =>
            lines.Select(line => line.Replace("no_roads", "lanes"))
        );

        Assert.Contains("'no_roads'", _tool.Run("reproduce", "--quick", "--data", folder).Expect(2).Error);
        Assert.False(Directory.Exists(_tool.Scratch["out"]));

        ThesisFolder.Write(_tool.Scratch, ThesisFolder.Small);

        Assert.Contains("4 sensors", _tool.Run("reproduce", "--quick", "--data", folder).Expect(0).Error);
    }
}
