namespace TrafficTft.Tests;

/// <summary>How a server's model is replaced: by a new file, or by retraining.</summary>
public sealed class ServedModelTests : IDisposable
{
    private static readonly TrafficData Data = Commuters.Days(70, "a", "b", "c", "d");

    /// <summary>All roads carry a third more from the 29th day on.</summary>
    private static readonly TrafficData Grown = Data.WithReadings(
        (_, step, reading) => step < 28 * 24 ? reading : Math.Round(1.35 * reading)
    );

    private static readonly TrainedModel Early = new Profile().Fit(Data.Take(21 * 24), horizon: 4);

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task A_replaced_file_is_taken_up_and_a_damaged_or_unfit_one_is_refused_even_across_a_restart()
    {
        string path = _tool.Scratch["model.ttft"];
        string[] arguments = ["model.ttft", "--state", "state"];
        Early.Save(path);
        using (var server = new RunningServer(_tool, arguments))
        {
            async Task UntilProblem(string text) =>
                await RunningServer.Until(async () => (await server.Health())["problems"]!.ToJsonString().Contains(text));
            await server.Post(RunningServer.Csv(Data));
            Assert.Equal(4, (await server.Rows("/forecast?sensor=a")).Count);

            new Persistence().Fit(Data, horizon: 2).Save(path);
            await RunningServer.Until(async () => (await server.Rows("/forecast?sensor=a")).Count == 2);
            new Persistence().Fit(new SimulatedCity { Sensors = 1, Steps = 500 }.Generate(), horizon: 3).Save(path);
            await UntilProblem("The model");
            await File.WriteAllBytesAsync(path, (await File.ReadAllBytesAsync(path))[..200]);
            await UntilProblem("model.ttft");
            Assert.Equal(2, (await server.Rows("/forecast?sensor=a")).Count);
        }

        using var again = new RunningServer(_tool, arguments);
        Assert.Equal(2, (await again.Rows("/forecast?sensor=a")).Count);
        Assert.Contains("refused", again.Kill());
        Assert.Contains("model.ttft", _tool.Run("serve", "model.ttft", "--state", "other").Expect(2).Error);
    }

    [Fact]
    public async Task Retraining_replaces_an_outgrown_model_keeps_the_old_one_and_outlasts_a_restart()
    {
        Early.Save(_tool.Scratch["model.ttft"]);
        byte[] given = await File.ReadAllBytesAsync(_tool.Scratch["model.ttft"]);
        string[] arguments = ["model.ttft", "--state", "state", "--retrain"];
        string forecast;
        using (var server = new RunningServer(_tool, arguments))
        {
            await server.Post(RunningServer.Csv(Grown));
            await RunningServer.Until(async () => (await server.Health())["retraining"] is not null);
            Assert.StartsWith("The new model won", (string)(await server.Health())["retraining"]!);
            double old = Early.Forecast(Grown).Points.Sum(point => point.Value);
            Assert.InRange((await server.Rows("/forecast")).Sum(row => (double)row!["forecast"]!) / old, 1.1, 1.5);
            forecast = (await server.Get("/forecast")).Text;
        }

        using var again = new RunningServer(_tool, arguments);
        string[] kept = [.. Directory.GetFiles(_tool.Scratch["state/models"]).Order()];
        Assert.Equal(forecast, (await again.Get("/forecast")).Text);
        Assert.Equal(2, kept.Length);
        Assert.Equal(given, await File.ReadAllBytesAsync(kept[0]));
        Assert.Equal(given, await File.ReadAllBytesAsync(_tool.Scratch["model.ttft"]));
    }

    [Fact]
    public void Age_or_drift_makes_a_model_due_and_a_dead_counter_does_not()
    {
        TrafficData dead = Data.Take(40 * 24).Set(0, 30 * 24, 40 * 24, 0);

        Assert.Null(Retraining.WhyDue(Early, Data.Take(40 * 24), default));
        Assert.Null(Retraining.WhyDue(Early, dead, default));
        Assert.Equal("4 of 4 sound counters have drifted", Retraining.WhyDue(Early, Grown.Take(40 * 24), default));
        Assert.Contains("28 days", Retraining.WhyDue(Early, Data, default));
        Assert.Null(Retraining.WhyDue(new Profile().Fit(Data, horizon: 4), Grown, default));
    }

    [Fact]
    public void A_challenger_that_is_worse_or_has_only_learned_a_counters_fault_loses()
    {
        TrafficData stuck = Data.Set(0, 50 * 24, Data.Steps, 300)
            .Set(1, 50 * 24, Data.Steps, 300)
            .Set(2, 50 * 24, Data.Steps, 300);
        TrainedModel persistence = new Persistence().Fit(stuck.Take(60 * 24), horizon: 4, new() { KeepSuspect = true });

        Challenge challenge = Retraining.Judge(Early, persistence, stuck, default);

        Assert.False(challenge.Wins);
        Assert.EndsWith("0 of 1 sound counter.", challenge.Verdict);
        Assert.True(Retraining.Judge(persistence, Early, Data, default).Wins);
    }
}
