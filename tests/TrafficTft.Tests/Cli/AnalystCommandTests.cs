using System.Diagnostics;
using System.Text;
using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

public sealed class AnalystCommandTests : IDisposable
{
    private static readonly string[] LongTraining =
    [
        "train",
        "counts.csv",
        "--horizon",
        "2",
        "--set",
        "max-epochs=12",
        "--set",
        "patience=99",
        "--set",
        "batches-per-epoch=15",
        "--out",
        "model.ttft",
    ];
    private readonly Tool _tool = new();

    public AnalystCommandTests() => Counts.Hourly(400, 1, "=north", "<b>south\u001b[2J").WriteCsv(_tool.Scratch["counts.csv"]);

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void An_export_becomes_a_model_a_forecast_an_explanation_and_an_onnx_file_without_naming_its_columns_twice()
    {
        string Export(int future) =>
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 200 + future)
                    .Select(hour =>
                        FormattableString.Invariant(
                            $"{Counts.Start.AddHours(hour):s};{(hour < 200 ? 50 + (hour % 24) : "")};{(hour < 200 ? hour % 7 : "")};{hour % 2}"
                        )
                    )
                    .Prepend("when;a;b;works")
            );
        _tool.Scratch.Write("old.csv", Export(future: 0));
        _tool.Scratch.Write("new.csv", Export(future: 3));

        _tool
            .Run(
                "train",
                "old.csv",
                "--model",
                "tft",
                "--horizon",
                "3",
                "--value",
                "a",
                "--known",
                "works",
                "--quick",
                "--seed",
                "4",
                "--out",
                "m.ttft"
            )
            .Expect(0);
        Assert.Contains(
            "'works' has no value at 3 times",
            _tool.Run("forecast", "m.ttft", "old.csv", "--out", "f.csv").Expect(2).Error
        );
        _tool.Run("forecast", "m.ttft", "new.csv", "--out", "f.csv", "--chart", "f.html").Expect(0);
        _tool.Run("explain", "m.ttft", "old.csv", "--out", "why.html").Expect(0);
        _tool.Run("export", "m.ttft", "--out", "m.onnx").Expect(0);
        _tool.Run("train", "new.csv", "--from", "m.ttft", "--out", "tuned.ttft").Expect(0);

        string[] lines = _tool.Read("f.csv").TrimEnd().Split('\n');
        Assert.Equal((4, "sensor,origin,time,step,forecast,q0.1,q0.5,q0.9"), (lines.Length, lines[0]));
        Assert.StartsWith("a,2024-03-12T07:00:00,2024-03-12T08:00:00,1,", lines[1]);
        Assert.Contains("works", _tool.Read("why.html"));
        Assert.Equal(4, ((Tft)ModelFile.Load(_tool.Scratch["tuned.ttft"]).Forecaster).Seed);
    }

    [Fact]
    public void A_remembered_date_order_settles_a_later_file_only_where_that_leaves_it_open()
    {
        string Day(string date) =>
            string.Join(
                '\n',
                Enumerable
                    .Range(0, 24)
                    .Select(hour => FormattableString.Invariant($"{date} {hour:00}:00,{hour}"))
                    .Prepend("time,north")
            );
        string Origin(string date)
        {
            _tool.Scratch.Write("later.csv", Day(date));
            _tool.Run("forecast", "m.ttft", "later.csv", "--out", "f.csv").Expect(0);
            return _tool.Read("f.csv").Split('\n')[1].Split(',')[1];
        }

        _tool.Scratch.Write("first.csv", Day("02/04/2024"));
        _tool
            .Run("train", "first.csv", "--model", "persistence", "--horizon", "1", "--date-order", "dmy", "--out", "m.ttft")
            .Expect(0);

        Assert.Equal(("2024-04-03T23:00:00", "2024-04-13T23:00:00"), (Origin("03/04/2024"), Origin("04/13/2024")));
    }

    [Fact]
    public void Fine_tuning_stores_the_new_reading_flags_and_not_its_token_budget()
    {
        new Stid { MaxEpochs = 4, BatchesPerEpoch = 2 }
            .Fit(Counts.Hourly(), horizon: 1)
            .ReadWith(new ReadOptions { Value = ["volume"] })
            .Save(_tool.Scratch["m.ttft"]);

        _tool.Run("train", "counts.csv", "--from", "m.ttft", "--value", "value", "--quick", "--out", "tuned.ttft").Expect(0);

        TrainedModel tuned = ModelFile.Load(_tool.Scratch["tuned.ttft"]);
        Assert.Equal(
            (3, 4, "value"),
            (tuned.Training!.Epochs.Count, ((Stid)tuned.Forecaster).MaxEpochs, tuned.Reading!.Value.Single())
        );
    }

    [Fact]
    public void A_backtest_scores_the_baselines_too_and_writes_the_same_in_any_locale()
    {
        string Run(string locale)
        {
            _tool.Variables["LC_ALL"] = locale;
            string printed = _tool.Run("inspect", "counts.csv").Expect(0).Output;
            _tool
                .Run("backtest", "counts.csv", "--model", "PROFILE", "--horizon", "2", "--test-steps", "10", "--out", "out")
                .Expect(0);
            return printed + _tool.Read("out/forecasts.csv") + _tool.Read("out/by-hour.csv");
        }

        string english = Run("en_US.UTF-8");

        Assert.All(new[] { "de_DE.UTF-8", "tr_TR.UTF-8" }, locale => Assert.Equal(english, Run(locale)));
        Assert.DoesNotContain('\u001b', _tool.Run("inspect", "counts.csv").Output);
        string[] forecasts = _tool.Read("out/forecasts.csv").TrimEnd().Split('\n');
        Assert.Equal(
            (1 + (2 * 9 * 2), "model,sensor,origin,time,step,forecast,q0.1,q0.5,q0.9,actual"),
            (forecasts.Length, forecasts[0])
        );
        Assert.StartsWith("profile,'=north,", forecasts[^1]);
        Assert.Equal(
            ["model", "persistence", "profile", "seasonal-naive"],
            _tool.Read("out/scores.csv").TrimEnd().Split('\n').Select(line => line.Split(',')[0]).Order()
        );
    }

    [Theory]
    [InlineData("empty", "is empty")]
    [InlineData("header", "no row of readings")]
    [InlineData("noise", "not text")]
    [InlineData("page", "web page")]
    [InlineData("stray", "line 3: '9999-03-04 01:00'")]
    [InlineData("one day", "--date-order")]
    public void What_is_no_export_is_refused_under_a_1_GB_heap_and_the_output_is_left_alone(string kind, string expected)
    {
        var random = new SeededRandom(1);
        _tool.Scratch.Write(
            "bad.csv",
            kind == "noise"
                ? [.. Enumerable.Range(0, 3_000_000).Select(_ => (byte)random.Next(256))]
                : Encoding.UTF8.GetBytes(
                    kind switch
                    {
                        "header" => "sensor,time,value\n",
                        "page" => "\n<!DOCTYPE html>\n<html><body>Sign in, 2024-03-04, 5</body></html>",
                        "stray" => "time,n\n2024-03-04 00:00,5\n9999-03-04 01:00,6\n2024-03-04 02:00,7\n",
                        "one day" => "time,n\n03/04/2024 00:00,5\n03/04/2024 01:00,6\n",
                        _ => "",
                    }
                )
        );
        _tool.Scratch.Write("tidy.csv", "as it was");
        _tool.Variables["DOTNET_GCHeapHardLimit"] = "0x40000000";

        string message = Assert.Single(_tool.Run("convert", "bad.csv", "--out", "tidy.csv").Expect(2).Error.Trim().Split('\n'));

        Assert.Contains("bad.csv, line", message);
        Assert.Contains(expected, message);
        Assert.Equal("as it was", _tool.Read("tidy.csv"));
    }

    [Theory]
    [InlineData("train counts.csv --model lstn --horizon 2 --out m", "The models are persistence")]
    [InlineData("train counts.csv --horizon 2 --set hiden=3 --out m", "hidden-size")]
    [InlineData("train counts.csv --horizon 2 --set heads=0 --out m", "The option heads of tft is 0")]
    [InlineData("train counts.csv --horizon 0 --out m", "at least 1")]
    [InlineData("train counts.csv --horizon 2000000000 --out m", "has 400 steps")]
    [InlineData("convert counts.csv --out counts.csv", "also uses")]
    [InlineData("inspect conts.csv", "no file, folder or data set")]
    [InlineData("inspect counts.csv --value flow", "no column 'flow' for --value")]
    [InlineData("inspect counts.csv --time-zone Mars", "IANA")]
    [InlineData("inspect counts.csv --holidays XX", "one of these countries")]
    [InlineData("inspect stockton", "could not be downloaded")]
    [InlineData("forecast counts.csv counts.csv --out m", "not a model file")]
    [InlineData("backtest counts.csv --horizon 2 --test-steps 400 --out o", "shorter than the data")]
    public void Bad_usage_gets_exit_code_2_and_one_message(string arguments, string expected)
    {
        Assert.Contains(expected, Assert.Single(_tool.Run(arguments.Split(' ')).Expect(2).Error.Trim().Split('\n')));
        Assert.Equal(["counts.csv"], _tool.Scratch.Files());
    }

    [Fact]
    public void A_baseline_cannot_be_exported_and_is_explained_without_weights()
    {
        _tool.Run("train", "counts.csv", "--model", "persistence", "--horizon", "2", "--seed", "3", "--out", "m.ttft").Expect(0);

        Assert.Contains("persistence", _tool.Run("export", "m.ttft", "--out", "m.onnx").Expect(2).Error);
        Assert.Contains(
            "persistence forecasts",
            _tool.Run("explain", "m.ttft", "counts.csv", "--out", "m.html").Expect(0).Output
        );
        Assert.DoesNotContain("For researchers", _tool.Read("m.html"));
    }

    [Fact]
    public void Short_counts_at_thousands_of_sites_over_years_convert_under_a_1_GB_heap()
    {
        var random = new SeededRandom(1);
        IEnumerable<string> days = Enumerable
            .Range(0, 3000)
            .SelectMany(site =>
                new[] { random.Next(700), 750 + random.Next(700) }.Select(day =>
                    FormattableString.Invariant(
                        $"S{site},{new DateTime(2020, 1, 1).AddDays(day):yyyy-MM-dd},{string.Join(',', Enumerable.Range(0, 24).Select(_ => random.Next(900)))}"
                    )
                )
            );
        _tool.Scratch.Write(
            "short.csv",
            string.Join('\n', days.Prepend($"site,date,{string.Join(',', Enumerable.Range(0, 24).Select(hour => $"{hour}:00"))}"))
        );
        _tool.Variables["DOTNET_GCHeapHardLimit"] = "0x40000000";

        Command run = _tool.Run("convert", "short.csv", "--out", "tidy.csv", "--json").Expect(0);

        Assert.Equal(3000 * 48, (int)JsonNode.Parse(run.Output)!["readings"]!);
    }

    [Fact]
    public void Ctrl_C_leaves_a_checkpoint_and_the_same_command_ends_as_an_unbroken_run()
    {
        Needs.Time();
        Needs.Posix();
        _tool.Run([.. LongTraining[..^1], "unbroken.ttft"]).Expect(0);

        Command stopped = Interrupt(
            process => Command.Run("sh", ["-c", "kill -TERM \"$0\"", $"{process.Id}"]).Expect(0),
            epochs: 2
        );
        Command resumed = _tool.Run(LongTraining).Expect(0);

        Assert.Contains("Run the same command", stopped.Error);
        Assert.Contains("resumes", resumed.Error);
        Assert.Equal(
            ["counts.csv", "model.ttft", "unbroken.ttft"],
            _tool.Scratch.Files().Where(file => !file.StartsWith("cache", StringComparison.Ordinal))
        );
        Assert.Equal(Forecasts("unbroken.ttft"), Forecasts("model.ttft"));
    }

    [Fact]
    public void Killing_train_leaves_a_whole_model_file_and_a_checkpoint_that_resumes()
    {
        Needs.Time();
        _tool.Run("train", "counts.csv", "--model", "profile", "--horizon", "2", "--out", "model.ttft").Expect(0);

        foreach (int epochs in new[] { 0, 3, 12 })
        {
            Interrupt(process => process.Kill(), epochs);
            Assert.Equal(2 * 2 * 3, Forecasts("model.ttft").Length);
        }

        _tool.Run(LongTraining).Expect(0);
        Assert.Equal(12, ModelFile.Load(_tool.Scratch["model.ttft"]).Training!.Epochs.Count);
    }

    private double[] Forecasts(string model) =>
        ModelFile.Load(_tool.Scratch[model]).Forecast(TrafficFiles.Read(_tool.Scratch["counts.csv"])).Quantiles();

    private Command Interrupt(Action<Process> signal, int epochs)
    {
        int EpochsSaved(string path)
        {
            try
            {
                return new StoredFile("checkpoint", 1).Read<TrainingState, int>(path, (state, _) => state.Epochs.Count);
            }
            catch (BadInputException) when (!File.Exists(path))
            {
                return 0;
            }
        }

        using Process process = Command.Start("dotnet", [Tool.Assembly, .. LongTraining], _tool.Variables, _tool.Scratch.Folder);
        while (
            !process.HasExited
            && !Directory.GetFiles(_tool.Scratch.Folder, "*.checkpoint").Any(path => EpochsSaved(path) >= epochs)
        )
        {
            Thread.Sleep(5);
        }

        signal(process);
        return Command.WaitFor(process);
    }
}
