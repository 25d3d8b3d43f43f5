namespace TrafficTft.Tests;

/// <summary>An output never replaces an input, and is not read as one later.</summary>
public sealed class NothingLostTests : IDisposable
{
    private readonly Tool _tool = new();

    public NothingLostTests()
    {
        Counts.Hourly().WriteCsv(Scratch["exports/scores.csv"]);
        new Profile().Fit(Counts.Hourly(), horizon: 3).Save(Scratch["m.ttft"]);
    }

    private Scratch Scratch => _tool.Scratch;

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData("forecast m.ttft exports --out exports/scores.csv")]
    [InlineData("forecast m.ttft latest.csv --out exports/scores.csv")]
    [InlineData("forecast m.ttft exports --out linked/scores.csv")]
    [InlineData("clean linked --out latest.csv")]
    [InlineData("backtest exports/scores.csv --model profile --horizon 1 --test-steps 24 --out linked")]
    public void An_output_that_is_an_input_is_refused(string command)
    {
        Needs.Posix();
        File.CreateSymbolicLink(Scratch["latest.csv"], "exports/scores.csv");
        Directory.CreateSymbolicLink(Scratch["linked"], "exports");
        string before = _tool.Read("exports/scores.csv");

        Assert.Contains("would replace it", _tool.Run(command.Split(' ')).Expect(2).Error);
        Assert.Equal(before, _tool.Read("exports/scores.csv"));
    }

    [Fact]
    public void The_library_refuses_too()
    {
        TrafficData data = TrafficFiles.Read(Scratch["exports"]);
        string input = Scratch["exports/scores.csv"];

        Assert.Throws<BadInputException>(() => ModelFile.Load(Scratch["m.ttft"]).Forecast(data).Write(input));
        Assert.Throws<BadInputException>(() => data.Clean().Write(input));
        Assert.Throws<BadInputException>(() => Backtest.Run(data, [], 1, 24).WriteCsv(Scratch["exports"]));
        Assert.Equal(Counts.Hourly().Rows(), TrafficFiles.Read(input).Rows());
    }

    [Fact]
    public void Outputs_in_the_input_folder_can_be_written_again_and_are_not_read()
    {
        string[][] commands =
        [
            ["convert", "exports", "--resample", "1d", "--out", "exports/days.csv"],
            ["forecast", "m.ttft", "exports", "--out", "exports/next.xlsx", "--chart", "exports/next.html"],
        ];
        foreach (string[] command in commands.Concat(commands))
        {
            Assert.Equal("", _tool.Run(command).Expect(0).Error);
        }

        ModelFile.Load(Scratch["m.ttft"]).Forecast(Counts.Hourly()).Write(Scratch["exports/from-code.csv"]);
        Assert.Equal(Counts.Hourly().Rows(), TrafficFiles.Read(Scratch["exports"]).Rows());

        // A user's own file that later takes the name is read.
        Counts.Hourly(400, 1, "east").WriteCsv(Scratch["exports/days.csv"]);
        Assert.Contains("east", TrafficFiles.Read(Scratch["exports"]).Sensors);
    }

    [Fact]
    public void Writing_follows_a_link_and_keeps_the_mode()
    {
        Needs.Posix();
        if (OperatingSystem.IsWindows())
        {
            return;
        }

        const UnixFileMode Private = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        File.SetUnixFileMode(Scratch.Write("published/next.csv", "old"), Private);
        File.CreateSymbolicLink(Scratch["next.csv"], "published/next.csv");
        File.CreateSymbolicLink(Scratch["ahead.csv"], "published/not-yet.csv");

        AtomicFile.WriteText(Scratch["next.csv"], "new");
        AtomicFile.WriteText(Scratch["ahead.csv"], "first");

        Assert.Equal("published/next.csv", new FileInfo(Scratch["next.csv"]).LinkTarget);
        Assert.Equal(("new", Private), (_tool.Read("published/next.csv"), File.GetUnixFileMode(Scratch["published/next.csv"])));
        Assert.Equal("first", _tool.Read("published/not-yet.csv"));
    }

    [Fact]
    public async Task A_pipe_is_written_into_and_stays_a_pipe()
    {
        Needs.Posix();
        Command.Run("mkfifo", [Scratch["pipe"]]).Expect(0);
        Task<Command> reader = Task.Run(() => Command.Run("cat", [Scratch["pipe"]]));

        _tool.Run("forecast", "m.ttft", "exports", "--out", "pipe").Expect(0);

        Assert.StartsWith("sensor,origin,time", (await reader).Output);
        Command.Run("test", ["-p", Scratch["pipe"]]).Expect(0);
    }
}
