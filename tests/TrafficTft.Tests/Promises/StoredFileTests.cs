using System.Globalization;

namespace TrafficTft.Tests;

/// <summary>What each format version wrote still opens, and gives the forecasts that it gave. The data is simulated.</summary>
public sealed class StoredFileTests : IDisposable
{
    private static readonly Lazy<TrafficData> Data = new(() => Read("v1", steps: 260));

    /// <summary>Long enough for the inputs that need three weeks.</summary>
    private static readonly Lazy<TrafficData> LongerData = new(() => Read("v2", steps: 760));

    private static readonly string[] Tiny =
    [
        "hidden-size=4",
        "continuous-size=2",
        "heads=2",
        "units=3",
        "second-units=2",
        "filters=2",
        "embedding-size=2",
        "layers=1",
        "feed-forward-size=4",
        "history=6",
        "batch-size=8",
        "depth=3",
    ];

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Models =>
        [
            .. Forecasters.All.Where(model => model is not (Trees or Pretrained)).Select(model => $"v1/{model.Name}"),
            "v1/tft.8-bit",
            "v1/lstm.separate-steps",
            "v2/profile",
            "v2/gru",
            "v2/tft",
            "v2/tft.8-bit",
            "v2/stid",
            "v2/trees",
            "v2/ensemble",
            "v3/profile",
            "v3/tft",
            "v3/tft.8-bit",
            "v3/pretrained",
        ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_file_opens_and_gives_its_recorded_forecasts(string name)
    {
        TrafficData data = DataOf(name);

        // The data goes on after training, so that the bands have errors to follow.
        TrainedModel Fit(Forecaster model) => model.Fit(data.Take(data.Steps - 100), horizon: 8);
        TrainedModel Train() =>
            Path.GetFileName(name) switch
            {
                "tft.8-bit" => Fit(Small("tft", name)).InEightBits(),
                var model => Fit(Small(model, name)),
            };

        TrainedModel model = ModelFile.Load(Recorded.PathOf($"{name}.ttft", path => Train().Save(path)));

        AssertAsRecorded(name, model, tolerance: 1e-4);
        Assert.Equal(2, model.Monitor(data).Sensors.Count);
    }

    [Theory]
    [InlineData("v1/checkpoint")]
    [InlineData("v2/checkpoint")]
    public void A_checkpoint_resumes_to_its_recorded_forecasts(string name)
    {
        TrainedModel Fit(string folder, IProgress<TrainingProgress> progress, CancellationToken cancellation) =>
            Small("tft", name)
                .Fit(
                    DataOf(name),
                    horizon: 2,
                    new FitOptions { Checkpoint = Path.Combine(folder, "model.ttft") },
                    progress,
                    cancellation
                );
        using var stop = new CancellationTokenSource();
        var resumed = new Reports<TrainingProgress>();
        void Interrupt(string folder) =>
            Assert.Throws<OperationCanceledException>(() =>
                Fit(folder, new Reports<TrainingProgress>(_ => stop.Cancel()), stop.Token)
            );

        TrainedModel model = Fit(Copy(Recorded.PathOf(name, Interrupt)), resumed, default);

        Assert.Equal([2, 3], resumed.Select(report => report.Epoch.Number));
        AssertAsRecorded(name, model, tolerance: 1e-2);
    }

    [Theory]
    [InlineData("v1/study")]
    [InlineData("v2/study")]
    public void A_study_opens_whole_and_can_be_extended(string name)
    {
        var options = new TuneOptions
        {
            Trials = 3,
            Workers = 1,
            RandomTrials = 2,
            Space = new SearchSpace().LogUniform("learning-rate", 1e-3, 0.1).Integers("layers", 0, 2),
        };
        string folder = Copy(Recorded.PathOf(name, path => Study.Run(DataOf(name), Small("stid", name), 2, path, options)));
        (string[] table, var run) = (File.ReadAllLines(Path.Combine(folder, "trials.csv")), new Reports<Trial>());

        AssertAsRecorded(name, Study.Open(folder).LoadBest(), tolerance: 1e-4);
        Study.Run(DataOf(name), Small("stid", name), 2, folder, options with { Trials = 4 }, run);

        Assert.Equal(4, Assert.Single(run).Number);
        Assert.Equal(table, File.ReadAllLines(Path.Combine(folder, "trials.csv"))[..4]);
    }

    [Fact]
    public void An_old_model_is_screened_and_keeps_its_inputs_when_it_is_fine_tuned()
    {
        TrainedModel old = ModelFile.Load(Recorded.PathOf("v1/tft.ttft", _ => { }));
        int last = Data.Value.Steps - 1;

        TrainedModel tuned = old.FineTune(Data.Value);
        tuned.Save(_scratch["tuned.ttft"]);

        Assert.Equal(
            old.Forecast(Data.Value.Set(0, last, last, double.NaN)).Quantiles(),
            old.Forecast(Data.Value.Set(0, last, last, 65535)).Quantiles()
        );
        Assert.Contains(tuned.Warnings, warning => warning.Contains("train afresh"));
        Assert.Equal(old.Forecaster, ModelFile.Load(_scratch["tuned.ttft"]).Forecaster);
        Assert.Equal(
            tuned.Forecast(Data.Value).Quantiles(),
            ModelFile.Load(_scratch["tuned.ttft"]).Forecast(Data.Value).Quantiles()
        );
    }

    private static TrafficData DataOf(string name) => (IsVersion1(name) ? Data : LongerData).Value;

    private static bool IsVersion1(string name) => name.StartsWith("v1", StringComparison.Ordinal);

    private static TrafficData Read(string version, int steps) =>
        TrafficFiles.Read(
            Recorded.PathOf($"{version}/simulated-counts.csv", path => WriteCounts(path, steps)),
            new ReadOptions
            {
                Known = ["event"],
                Observed = ["rain"],
                Holidays = "DE",
            }
        );

    private static Forecaster Small(string kind, string name)
    {
        Forecaster model = Forecasters.Named(kind).Quick();
        string[] options = IsVersion1(name) ? Tiny : [.. Tiny, "step-size=4"];
        return ModelOptions.Apply(
            model,
            Cli.Assignments.Parse(options, "--set").Where(option => ModelOptions.Has(model, option.Key))
        );
    }

    private static void WriteCounts(string path, int steps)
    {
        TrafficData counts = Counts.Hourly(steps, 1, "north", "south");
        string Reading(int sensor, int step) => step % 41 == 40 ? "" : Csv.Number(counts[sensor, step]);
        Csv.Write(
            path,
            ["time", "north", "south", "event", "rain"],
            Enumerable
                .Range(0, steps + 8)
                .Select(step =>
                    new[]
                    {
                        counts.Times.Format(step),
                        Reading(0, step),
                        Reading(1, step),
                        step % 50 == 0 ? "match" : "none",
                        Csv.Number(step % 5),
                    }
                )
        );
    }

    // Processors round differently, so the forecasts are close and not equal.
    private static void AssertAsRecorded(string name, TrainedModel model, double tolerance)
    {
        double[] now = model.Forecast(DataOf(name)).Quantiles();
        double[] then =
        [
            .. Recorded
                .Lines($"{name}.txt", now.Select(Csv.Number))
                .Select(line => double.Parse(line, CultureInfo.InvariantCulture)),
        ];
        Assert.Equal(then.Length, now.Length);
        Assert.All(then.Zip(now), pair => Assert.Equal(pair.First, pair.Second, tolerance * then.Max()));
    }

    private string Copy(string folder)
    {
        foreach (string file in Directory.GetFiles(folder, "*", SearchOption.AllDirectories))
        {
            _scratch.Write(Path.GetRelativePath(folder, file), File.ReadAllBytes(file));
        }

        return _scratch.Folder;
    }
}
