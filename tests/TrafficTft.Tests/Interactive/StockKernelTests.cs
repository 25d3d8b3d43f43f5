namespace TrafficTft.Tests;

public class StockKernelTests
{
    // Between them these two draw every kind of chart, and the second trains.
    [Theory]
    [InlineData("02-baseline", 3)]
    [InlineData("03-model", 4)]
    public void A_notebook_runs_under_nbconvert_with_its_charts(string name, int charts)
    {
        Needs.Time();
        string jupyter = Needs.Jupyter();
        using var tool = new Tool();
        tool.Variables["TRAFFIC_TFT_QUICK"] = "1";
        string notebook = Path.Combine(Folders.Checkout!, "notebooks", "thesis", $"{name}.ipynb");

        Command
            .Run(
                jupyter,
                ["nbconvert", "--to", "notebook", "--execute", "--output-dir", tool.Scratch.Folder, notebook],
                tool.Variables
            )
            .Expect(0);

        Assert.Equal(charts, tool.Outputs($"{name}.ipynb").Count(output => output.Contains("function draw(id")));
    }
}
