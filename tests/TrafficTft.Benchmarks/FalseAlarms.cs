namespace TrafficTft.Benchmarks;

/// <summary>How often the monitor raises an alarm on real weeks that nobody touched, each checked against a model trained on all the weeks before it.</summary>
internal static class FalseAlarms
{
    private const int TrainingWeeks = 8;
    private const int MostWeeks = 12;

    public static Dictionary<string, double> Measure()
    {
        var figures = new Dictionary<string, double>();
        foreach (string name in new[] { "stockton", "oakland", "bay-area-hourly" })
        {
            TrafficData data = Datasets.Load(name);
            int week = 7 * data.Times.StepsPerDay;
            var alarms = new int[Math.Min(MostWeeks, (data.Steps / week) - TrainingWeeks)];
            void Check(int index)
            {
                int end = (TrainingWeeks + index) * week;
                TrainedModel model = new Stid { MaxEpochs = 3 }.Fit(data.Take(end), horizon: 3);
                alarms[index] = model.Monitor(data.Take(end + week)).Sensors.Count(sensor => sensor.Faults.Count > 0);
            }

            Cores.For(alarms.Length, Environment.ProcessorCount, Check, default);
            (figures[$"{name}_weeks"], figures[$"{name}_weeks_with_an_alarm"], figures[$"{name}_sensors_named"]) = (
                alarms.Length,
                alarms.Count(count => count > 0),
                alarms.Sum()
            );
        }

        return figures;
    }
}
