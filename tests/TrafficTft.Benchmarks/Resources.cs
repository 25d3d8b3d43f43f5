using TrafficTft.Reproductions;

namespace TrafficTft.Benchmarks;

/// <summary>The share of training that building batches takes, and how memory and time behave as work and data grow.</summary>
internal static class Resources
{
    public static Dictionary<string, double> Measure()
    {
        var work = new Workload();
        var figures = new Dictionary<string, double>();
        var side = new VectorSide(work);
        var random = new SeededRandom(1);
        double[] medians = Timing.Interleave(turns: 8, warmUp: 4, side.TrainStep, () =>
            work.TrainingSet.Draw(Tft.Thesis.BatchSize, shards: 1, random)[0]()
        );
        figures["batch_share_of_step"] = medians[1] / medians[0];

        work.TrainerOf(
                work.NewNetwork(),
                Tft.Thesis with
                {
                    MaxEpochs = 50,
                    Patience = 50,
                },
                new EveryEpoch(epoch =>
                {
                    if (epoch is 5 or 25 or 50)
                    {
                        AddMemory(figures, $"epoch_{epoch}");
                    }
                })
            )
            .Train();

        for (int forecast = 1; forecast <= 10_000; forecast++)
        {
            side.Forecast(work.Single());
            if (forecast is 1000 or 5000 or 10_000)
            {
                AddMemory(figures, $"forecast_{forecast}");
            }
        }

        AddGrowth(figures, 36, 360);
        return figures;
    }

    private static void AddMemory(Dictionary<string, double> figures, string moment)
    {
        figures[$"{moment}_managed_mb"] = ManagedMegabytes();
        figures[$"{moment}_working_set_mb"] = Environment.WorkingSet / 1e6;
    }

    private static double ManagedMegabytes() => GC.GetTotalMemory(forceFullCollection: true) / 1e6;

    private static void AddGrowth(Dictionary<string, double> figures, params int[] sensorCounts)
    {
        var held = new List<object>();
        var jobs = new List<Action>();
        foreach (int sensors in sensorCounts)
        {
            double before = ManagedMegabytes();
            var data = ThesisData.Derive(new SimulatedCity { Sensors = sensors }.Generate(), Uci36.TrainingSteps);
            double withData = ManagedMegabytes();
            var predictor = new TftPredictor(
                Tft.Thesis,
                data.Encoding,
                new WeightLayout(Tft.Thesis.ArchitectureFor(data.Encoding.Layout())).Initialise(seed: 1),
                null
            );
            held.Add(
                new WindowTrainingSet(
                    data.Traffic.Take(data.TrainingFileSteps),
                    data.Encoding,
                    data.ValidationOrigin + 1,
                    [data.ValidationOrigin],
                    Tft.Thesis
                )
            );
            figures[$"sensors_{sensors}_data_mb"] = withData - before;
            figures[$"sensors_{sensors}_model_and_training_set_mb"] = ManagedMegabytes() - withData;
            jobs.Add(() => predictor.Predict(data.Request([data.TestOrigin]), threads: 1));
        }

        foreach ((int sensors, double median) in sensorCounts.Zip(Timing.Interleave(turns: 8, warmUp: 2, [.. jobs])))
        {
            figures[$"sensors_{sensors}_ms_per_forecast"] = median / sensors;
        }

        GC.KeepAlive(held);
    }

    private sealed class EveryEpoch(Action<int> action) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => action(value.Epoch.Number);
    }
}
