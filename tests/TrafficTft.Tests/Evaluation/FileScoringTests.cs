using System.Globalization;
using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

public sealed class FileScoringTests : IDisposable
{
    private static readonly TrafficData Data = Counts.Hourly();

    /// <summary>Hourly in Paris, where step 339 repeats 02:00 on 27 October 2024.</summary>
    private static readonly TrafficData Autumn = Data.WithTimes(
        new TimeAxis(
            [.. Enumerable.Range(0, 400).Select(step => new DateTime(2024, 10, 12, 22, 0, 0).AddHours(step))],
            TimeSpan.FromHours(1)
        )
        {
            Offsets = new TimeSpan[400],
        }.InZone(TimeZoneInfo.FindSystemTimeZoneById("Europe/Paris"))
    );

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(ForecastsFile.Csv, false)]
    [InlineData(ForecastsFile.Parquet, true)]
    public void A_backtests_own_file_gets_that_backtests_scores_across_a_clock_change(ForecastsFile format, bool hasOwnLevels)
    {
        TrafficData data = Autumn.WithReadings((sensor, step, value) => sensor == 1 && step % 9 == 0 ? double.NaN : value);
        var options = new BacktestOptions { Stride = 2, Levels = hasOwnLevels ? [0.05, 0.95] : null };
        BacktestResult made = Backtest.Run(data, [new Stid().Quick(), new Profile()], horizon: 3, testSteps: 90, options);
        made.Write(_scratch.Folder, format);

        BacktestResult scored = Backtest.Score(data, _scratch[BacktestResult.FileName(format)]);

        // The file holds seven digits.
        SameScores.Within(1e-5, made, scored);
        Assert.DoesNotContain(scored.Warnings, warning => warning.Contains("forecasts."));
    }

    [Fact]
    public void The_command_scores_what_pandas_wrote_in_Nixtlas_layout_as_pandas_does()
    {
        const string Script = """
            import numpy as np, pandas as pd
            d = pd.read_csv("counts.csv", parse_dates=["time"]).rename(columns={"sensor": "unique_id", "time": "ds", "value": "y"})
            cutoffs = pd.DataFrame({"cutoff": np.sort(d.ds.unique())[300:390:7]})
            f = d.merge(cutoffs, how="cross")
            f = f[(f.ds > f.cutoff) & (f.ds <= f.cutoff + pd.Timedelta("4h"))].sample(frac=1, random_state=1)
            noise = np.random.default_rng(1).normal(size=(2, len(f)))
            f["A"], f["B"] = f.y + 3 * noise[0], f.y + 9 * noise[1]
            f["A-lo-80"], f["A-hi-80"] = f.A - 3, f.A + 5
            f.iloc[:10, f.columns.get_loc("B")] = np.nan
            f.to_csv("cv.csv")
            f = f.dropna()
            scale = d[d.ds <= cutoffs.cutoff[0]].groupby("unique_id").y.apply(lambda y: y.diff().abs().mean())
            loss = lambda q, c: np.maximum(q * (f.y - f[c]), (q - 1) * (f.y - f[c])).mean()
            e = (f.y - f.A).abs()
            print(len(f), e.mean(), (e / f.unique_id.map(scale)).mean(), f.y.between(f["A-lo-80"], f["A-hi-80"]).mean(),
                  (loss(0.1, "A-lo-80") + loss(0.5, "A") + loss(0.9, "A-hi-80")) / 3)
            """;
        using var tool = new Tool();
        Data.WriteCsv(tool.Scratch["counts.csv"]);
        string expected = Command.Run(Needs.Python("pandas"), ["-c", Script], folder: tool.Scratch.Folder).Expect(0).Output;

        Command run = tool.Run("score", "cv.csv", "counts.csv", "--out", "report", "--json").Expect(0);

        JsonArray models = JsonNode.Parse(run.Output)!["models"]!.AsArray();
        JsonNode ScoresOf(string name) => models.Single(model => (string)model!["model"]! == name)!["scores"]!;
        string[] names = ["count", "mae", "mase", "coverage", "pinball"];
        SameScores.Within(
            1e-12,
            expected.Trim().Split(' ').Select(text => NumberReader.Peek(text)),
            names.Select(name => (double)ScoresOf("A")[name]!)
        );
        Assert.Equal([146, 146, 146, 146, 146], models.Select(model => (int)model!["scores"]!["count"]!));
        Assert.Null(ScoresOf("B")["coverage"]);
        Assert.Contains("compared on the 146 forecasts that all of them made", run.Error);
        Assert.Contains("Scores of cv.csv", tool.Read("report/index.html"));
    }

    [Theory]
    [InlineData("north,2024-03-17 12:00,2024-03-17 12:00,5", "line 42: its ds is not after its cutoff")]
    [InlineData("north,2024-03-17 12:30,2024-03-17 12:00,5", "the next starts at 2024-03-17T13:00:00")]
    [InlineData("north,2024-03-16 13:00,2024-03-16 12:00,5", "same sensor, origin and time on line 2")]
    [InlineData("north,soon,2024-03-17 12:00,5", "'soon' in the column 'ds': this is not a date")]
    [InlineData("south,2024-03-17 13:00,2024-03-17 12:00,many", "'many' in the column 'm' is not a number")]
    [InlineData("south,03/04/2024 13:00,2024-03-17 12:00,5", "nothing settles it. Save the forecasts as")]
    public void A_row_that_cannot_be_trusted_is_refused(string row, string message) =>
        Assert.Contains(message, Assert.Throws<BadInputException>(() => Score(Data, [.. Rows(Data), row])).Message);

    [Theory]
    [InlineData("west,2024-03-17 13:00,2024-03-17 12:00,5", "'west' are left out")]
    [InlineData("north,2024-04-17 13:00,2024-03-17 12:00,5", "a time lies outside the data")]
    [InlineData("south,2024-03-17 13:00,2024-03-17 12:00,", "line 42: 'm' lacks a forecast")]
    [InlineData(null, "line 42: 'm' repeats an earlier forecast")]
    public void A_row_that_cannot_be_scored_is_left_out_with_a_warning(string? row, string warning)
    {
        BacktestResult result = Score(Data, [.. Rows(Data), row ?? Rows(Data)[1]]);

        Assert.Equal((40, 2), (result.Scores["m"].Scores.Count, result.Scores["m"].Scores.Mae));
        Assert.Contains(result.Warnings, line => line.Contains(warning));
        Assert.Contains("'south', 'ring road': no forecasts, and so not scored.", result.Warnings);
    }

    [Fact]
    public void Readings_in_the_file_expose_another_clock_another_unit_and_a_few_changes()
    {
        string[] With(Func<int, double> reading) => Rows(Data, actual: reading);
        string Refusal(Func<int, double> reading) => Assert.Throws<BadInputException>(() => Score(Data, With(reading))).Message;

        Assert.Contains("match the data 2 steps (2 h) earlier", Refusal(step => Data[0, step - 2]));
        Assert.Contains("match the data 1 step (1 h) later", Refusal(step => Data[0, step < 325 ? step : step + 1]));
        Assert.Contains("another unit", Refusal(step => Data[0, step] / 100));
        Assert.Contains(Score(Data, With(step => step == 310 ? 0 : Data[0, step])).Warnings, line =>
            line.Contains("differ in 1 row of 40")
        );
    }

    [Fact]
    public void Times_with_no_offset_are_converted_from_a_given_zone_and_otherwise_taken_as_local()
    {
        string Utc(int step) =>
            (Autumn.Times[step] - Autumn.Times.OffsetAt(step)!.Value).ToString("s", CultureInfo.InvariantCulture);
        string Local(int step) => Autumn.Times[step].ToString("s", CultureInfo.InvariantCulture);

        Scores converted = Score(Autumn, Rows(Autumn, Utc), "UTC").Scores["m"].Scores;
        BacktestResult local = Score(Autumn, Rows(Autumn, Local));

        Assert.Equal((40, 2), (converted.Count, converted.Mae));
        Assert.Equal((37, 2), (local.Scores["m"].Scores.Count, local.Scores["m"].Scores.Mae));
        Assert.Contains(local.Warnings, line => line.Contains("the hour that the clocks repeat"));
        Assert.Contains(local.Warnings, line => line.Contains("taken to be on the data's own clock"));
        Assert.Contains(Score(Data, Rows(Data, step => $"{Data.Times.Format(step)}Z")).Warnings, line =>
            line.Contains("offsets were ignored")
        );
        Assert.Contains("--time-zone", Assert.Throws<BadInputException>(() => Score(Data, Rows(Data), "UTC")).Message);
    }

    [Fact]
    public void Data_with_no_history_and_forecasts_in_another_unit_are_warned_of()
    {
        BacktestResult result = Score(Data.Skip(300).WithReadings((_, _, value) => 10 * value), Rows(Data));

        Assert.True(double.IsNaN(result.Scores["m"].Scores.Mase));
        Assert.Contains(result.Warnings, line => line.Contains("left out of MASE"));
        Assert.Contains(result.Warnings, line => line.Contains("in the data's unit"));
        Assert.Contains(result.Warnings, line => line.Contains("persistence is left out"));
    }

    [Fact]
    public void Bands_are_scored_at_the_levels_that_the_models_share()
    {
        double y = Data[0, 301];
        string[] rows =
        [
            "unique_id,ds,cutoff,a-median,a-lo-95,a-lo-80.0,a-hi-80.0,a-hi-95,b,b-lo-80,b-hi-80",
            FormattableString.Invariant(
                $"north,2024-03-16 13:00,2024-03-16 12:00,{y + 2},{y - 9},{y + 1},{y + 4},{y + 9},{y},{y + 1},{y - 1}"
            ),
        ];

        BacktestResult result = Score(Data, rows);

        Scores scores = result.Scores["a"].Scores;
        Assert.Equal((2, 0, 3), (scores.Mae, scores.Coverage, scores.Width));
        Assert.Equal(((0.9 * 1) + (0.5 * 2) + (0.1 * 4)) / 3, scores.Pinball, 1e-12);
        Assert.Contains(result.Warnings, line => line.Contains("which are 0.1, 0.5, 0.9"));
        Assert.Contains(result.Warnings, line => line.Contains("'b' has its lower edge above its upper"));
    }

    [Theory]
    [InlineData("a-ql0.1,a-ql0.5,a-ql0.9")]
    [InlineData("a_ql0.1,a_ql0.5,a_ql0.9")]
    [InlineData("a-q-10,a-q-50,a-q-90")]
    public void Nixtlas_columns_of_single_levels_are_one_models_quantiles(string columns)
    {
        double y = Data[0, 301];
        string row = FormattableString.Invariant($"north,2024-03-16 13:00,2024-03-16 12:00,{y + 1},{y + 2},{y + 4}");

        BacktestResult result = Score(Data, [$"unique_id,ds,cutoff,{columns}", row]);

        Assert.Equal((2, 3), (result.Scores["a"].Scores.Mae, result.Scores["a"].Scores.Width));
        Assert.Throws<BadInputException>(() => result.Scores[columns.Split(',')[0]]);
    }

    [Fact]
    public void A_file_of_totals_or_with_no_origins_is_refused()
    {
        Backtest
            .Run(Data, [new Profile()], horizon: 48, testSteps: 88, new() { Per = Period.Day, Stride = 24 })
            .WriteCsv(_scratch.Folder);

        Assert.Contains(
            "Totals over hours or days",
            Assert.Throws<BadInputException>(() => Backtest.Score(Data, _scratch["forecasts.csv"])).Message
        );
        Assert.Contains(
            "no column 'cutoff'",
            Assert.Throws<BadInputException>(() => Score(Data, ["unique_id,ds,m", "north,2024-03-16 13:00,5"])).Message
        );
    }

    /// <summary>Under a header, forecasts of steps 301 to 340 at the first sensor. Each is one step ahead, and 2 too high.</summary>
    private static string[] Rows(TrafficData data, Func<int, string>? time = null, Func<int, double>? actual = null)
    {
        time ??= data.Times.Format;
        string Row(int step) =>
            $"north,{time(step)},{time(step - 1)},{Csv.Number(data[0, step] + 2)}"
            + (actual is null ? "" : $",{Csv.Number(actual(step))}");
        return [actual is null ? "unique_id,ds,cutoff,m" : "unique_id,ds,cutoff,m,y", .. Enumerable.Range(301, 40).Select(Row)];
    }

    private BacktestResult Score(TrafficData data, string[] rows, string? zone = null) =>
        Backtest.Score(data, _scratch.Write("cv.csv", string.Join('\n', rows) + "\n"), zone);
}
