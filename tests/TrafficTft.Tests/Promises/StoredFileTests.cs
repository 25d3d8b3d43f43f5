using System.Globalization;

namespace TrafficTft.Tests;

/// <summary>What format version 1 wrote still opens, and gives the forecasts that it gave. The data is simulated.</summary>
public sealed class StoredFileTests : IDisposable
{
    private static readonly Lazy<TrafficData> Data = new(() =>
        TrafficFiles.Read(
            Recorded.PathOf("v1/simulated-counts.csv", WriteCounts),
            new ReadOptions
            {
                Known = ["event"],
                Observed = ["rain"],
                Holidays = "DE",
            }
        )
    );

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
    ];

    private readonly Scratch _scratch = new();

    public static TheoryData<string> Models =>
        [.. Forecasters.All.Select(model => model.Name), "tft.8-bit", "lstm.separate-steps"];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Models))]
    public void A_model_file_opens_and_gives_its_recorded_forecasts(string name)
    {
        TrainedModel Train() =>
            name switch
            {
                "tft.8-bit" => Small("tft").Fit(Data.Value, horizon: 2).InEightBits(),
                "lstm.separate-steps" => ((Lstm)Small("lstm") with { SeparateSteps = true }).Fit(Data.Value, horizon: 2),
                _ => Small(name).Fit(Data.Value, horizon: 2),
            };

        TrainedModel model = ModelFile.Load(Recorded.PathOf($"v1/{name}.ttft", path => Train().Save(path)));

        AssertAsRecorded(name, model, tolerance: 1e-4);
        Assert.Equal(2, model.Monitor(Data.Value).Sensors.Count);
    }

    [Fact]
    public void A_checkpoint_resumes_to_its_recorded_forecasts()
    {
        TrainedModel Fit(string folder, IProgress<TrainingProgress> progress, CancellationToken cancellation) =>
            Small("tft")
                .Fit(
                    Data.Value,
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

        TrainedModel model = Fit(Copy(Recorded.PathOf("v1/checkpoint", Interrupt)), resumed, default);

        Assert.Equal([2, 3], resumed.Select(report => report.Epoch.Number));
        AssertAsRecorded("checkpoint", model, tolerance: 1e-2);
    }

    [Fact]
    public void A_study_opens_whole_and_can_be_extended()
    {
        var options = new TuneOptions
        {
            Trials = 3,
            Workers = 1,
            RandomTrials = 2,
            Space = new SearchSpace().LogUniform("learning-rate", 1e-3, 0.1).Integers("layers", 0, 2),
        };
        string folder = Copy(Recorded.PathOf("v1/study", path => Study.Run(Data.Value, Small("stid"), 2, path, options)));
        (string[] table, var run) = (File.ReadAllLines(Path.Combine(folder, "trials.csv")), new Reports<Trial>());

        AssertAsRecorded("study", Study.Open(folder).LoadBest(), tolerance: 1e-4);
        Study.Run(Data.Value, Small("stid"), 2, folder, options with { Trials = 4 }, run);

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

    private static Forecaster Small(string name)
    {
        Forecaster model = Forecasters.Named(name).Quick();
        return ModelOptions.Apply(
            model,
            Cli.Assignments.Parse(Tiny, "--set").Where(option => ModelOptions.Has(model, option.Key))
        );
    }

    private static void WriteCounts(string path)
    {
        TrafficData counts = Counts.Hourly(260, 1, "north", "south");
        string Reading(int sensor, int step) => step % 41 == 40 ? "" : Csv.Number(counts[sensor, step]);
        Csv.Write(
            path,
            ["time", "north", "south", "event", "rain"],
            Enumerable
                .Range(0, 262)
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
        double[] now = model.Forecast(Data.Value).Quantiles();
        double[] then =
        [
            .. Recorded
                .Lines($"v1/{name}.txt", now.Select(Csv.Number))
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
