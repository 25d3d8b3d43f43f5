using System.Text.Json;
using TrafficTft.Cli;

namespace TrafficTft.Tests;

public sealed class NotebookCommandTests : IDisposable
{
    private const string Chart = "new SimulatedCity { Sensors = 1 }.Generate().Plot()";
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Parameters_reach_the_notebook_as_values_and_the_page_needs_no_network()
    {
        Write("var name = \"a\";\nvar count = 1;", "Console.WriteLine($\"{name} {count + 1} {Notebook.Quick}\");", Chart);

        _tool
            .Run("notebook", "run", "n.ipynb", "--quick", "--param", "name=\"; <b>", "--param", "count=41", "--out", "out")
            .Expect(0);

        string page = _tool.Read("out/n.html");
        Assert.Contains("&quot;; &lt;b&gt; 42 True", page);
        Assert.Contains("<figure class=\"chart\">", page);
        Assert.DoesNotMatch("<(script|link|img)[^>]*(src|href)=\"http", page);
        Assert.InRange(_tool.Read("out/n.ipynb").Length, 1000, 200_000);
    }

    [Fact]
    public void Copied_notebooks_point_at_this_tool_and_a_students_changes_are_kept()
    {
        _tool.Scratch.Write(Path.Combine("class", "thesis", "01-data.ipynb"), "my work");

        Command copy = _tool.Run("notebook", "copy", "--out", "class").Expect(0);

        Assert.Contains("kept the 1", copy.Output);
        Assert.Equal("my work", _tool.Read("class/thesis/01-data.ipynb"));
        Assert.Contains($"var build = {JsonSerializer.Serialize(AppContext.BaseDirectory)};", _tool.Read("class/setup.dib"));
        Assert.Contains("#!import ../setup.dib", _tool.Read("class/studies/02-ablation.ipynb"));
        Assert.Contains($"build='{AppContext.BaseDirectory}'", _tool.Read("class/install-kernel.sh"));
    }

    [Fact]
    public void The_copied_index_links_to_every_notebook_and_to_nothing_else()
    {
        _tool.Run("notebook", "copy", "--out", "class").Expect(0);

        IEnumerable<string> linked = _tool.Read("class/README.md").Split("](").Skip(1).Select(link => link.Split(')')[0]);
        IEnumerable<string> notebooks = Directory
            .GetFiles(_tool.Scratch["class"], "*.ipynb", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(_tool.Scratch["class"], file).Replace('\\', '/'));
        Assert.Equal(notebooks.Order(), linked.Distinct().Order());
    }

    [Fact]
    public void Solutions_are_copied_only_when_asked_for()
    {
        _tool.Run("notebook", "copy", "--out", "students").Expect(0);
        _tool.Run("notebook", "copy", "--solutions", "--out", "lecturer").Expect(0);

        Assert.False(Directory.Exists(_tool.Scratch["students/solutions"]));
        Assert.Contains("## Exercise 1", _tool.Read("lecturer/solutions/01-data-solutions.ipynb"));
        Assert.Equal(_tool.Read("students/thesis/01-data.ipynb"), _tool.Read("lecturer/thesis/01-data.ipynb"));
    }

    [Theory]
    [InlineData("throw new InvalidOperationException(\"on purpose\");", "on purpose")]
    [InlineData("int x = undefined;", "CS0103")]
    public void A_failing_cell_gives_exit_code_1_and_keeps_the_outputs_so_far(string cell, string error)
    {
        Write("var count = 1;", "6 * 7", cell, "\"later\"");

        Command run = _tool.Run("notebook", "run", "n.ipynb", "--out", "out").Expect(1);

        string[] outputs = _tool.Outputs("out/n.ipynb");
        Assert.All(new[] { "cell 4", cell, error }, part => Assert.Contains(part, run.Error));
        Assert.Contains("42", outputs[2]);
        Assert.Contains(error, outputs[3]);
        Assert.Equal("[]", outputs[4]);
        Assert.Contains(error, _tool.Read("out/n.html"));
    }

    [Theory]
    [InlineData("absent.ipynb --out out", "no file absent.ipynb")]
    [InlineData("text.ipynb --out out", "not a Jupyter notebook")]
    [InlineData("n.ipynb --param cuont=2 --out out", "The parameters are 'count'")]
    [InlineData("n.ipynb --param count=many --out out", "'many'")]
    [InlineData("n.ipynb --device tpu --out out", "'auto', 'cpu', 'cuda'")]
    [InlineData("n.ipynb --out n.ipynb", "cannot be made")]
    [InlineData("n.ipynb", "--out")]
    public void Bad_input_gives_exit_code_2_and_one_message(string arguments, string expected)
    {
        Write("var count = 1;");
        _tool.Scratch.Write("text.ipynb", "{\"cells\": 3}");

        Command run = _tool.Run(["notebook", "run", .. arguments.Split(' ')]).Expect(2);

        Assert.Contains(expected, Assert.Single(run.Error.Trim().Split('\n')));
    }

    [Theory]
    [InlineData("", "Harbour Bridge")]
    [InlineData("counts.csv", "ring road")]
    public void The_guide_runs_on_its_look_alike_and_on_a_users_file(string file, string sensor)
    {
        Needs.Time();
        Counts.Hourly().WriteCsv(_tool.Scratch["counts.csv"]);
        string guide = Path.Combine(AppContext.BaseDirectory, "notebooks", "guides", "01-your-own-counts.ipynb");

        _tool.Run("notebook", "run", guide, "--quick", "--param", $"file={file}", "--out", "out").Expect(0);

        string page = _tool.Read("out/01-your-own-counts.html");
        Assert.Contains(sensor, page);
        Assert.Equal(file == "", page.Contains("Simulated data"));
        Assert.Equal(6, page.Split("<figure class=").Length - 1);
    }

    [Fact]
    public void With_images_a_chart_is_stored_as_a_picture()
    {
        Needs.Time();
        Needs.Browser();
        Write("", Chart);

        _tool.Run("notebook", "run", "n.ipynb", "--images", "--out", "out").Expect(0);

        Assert.Contains("\"image/png\":\"iVBOR", _tool.Outputs("out/n.ipynb")[2]);
    }

    [Theory]
    [InlineData(
        @"\hat{y}_{t+1}",
        "<msub><mover accent=\"true\"><mrow><mi>y</mi></mrow><mo stretchy=\"false\">^</mo></mover><mrow><mi>t</mi><mo stretchy=\"false\">+</mo><mn>1</mn></mrow></msub>"
    )]
    [InlineData(@"\frac 1 \sigma", "<mfrac><mn>1</mn><mi>σ</mi></mfrac>")]
    [InlineData(@"\sum_i^N", "<munderover><mo>∑</mo><mi>i</mi><mi>N</mi></munderover>")]
    [InlineData(@"\unknown<", "<code class=\"tex\">\\unknown&lt;</code>")]
    public void TeX_becomes_MathML_or_stays_as_its_source(string tex, string expected) =>
        Assert.Contains(expected, MathMl.Of(tex, display: false));

    private void Write(string parameters, params string[] cells)
    {
        static object Cell(string source, params string[] tags) =>
            new
            {
                cell_type = "code",
                metadata = new { tags },
                source,
            };
        _tool.Scratch.Write(
            "n.ipynb",
            JsonSerializer.Serialize(
                new
                {
                    cells = (object[])
                        [Cell("#!import ../setup.dib"), Cell(parameters, "parameters"), .. cells.Select(cell => Cell(cell))],
                }
            )
        );
    }
}
