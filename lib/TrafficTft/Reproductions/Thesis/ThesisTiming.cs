using System.Diagnostics;
using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>The measurements of section 5.9 of the thesis, on this machine and on one thread.</summary>
public static class ThesisTiming
{
    /// <summary>Long enough for the runtime to have optimised the code that is timed.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(0.5);

    /// <summary>Milliseconds for each of <paramref name="count"/> forecasts of one sensor at one origin, from readings to original units.</summary>
    public static IReadOnlyList<double> Latencies(ThesisTrialResult trial, int count = 1000)
    {
        ArgumentNullException.ThrowIfNull(trial);
        (IReadOnlyList<string> sensors, IReadOnlyList<int> origins) = (trial.Data.Traffic.Sensors, trial.Data.EveryTestOrigin);
        return Milliseconds(count, index => trial.Forecast([origins[index % origins.Count]], sensors[index % sensors.Count]));
    }

    /// <summary>The managed heap after a full collection, and the process's working set, at intervals over <paramref name="count"/> forecasts.</summary>
    public static DataFrame Memory(ThesisTrialResult trial, int count = 10_000)
    {
        ArgumentNullException.ThrowIfNull(trial);
        const int Readings = 5;
        (int Forecasts, double Heap, double WorkingSet) Measure(int reading)
        {
            Latencies(trial, Math.Max(1, count / Readings));
            return (reading * count / Readings, GC.GetTotalMemory(forceFullCollection: true) / 1e6, Environment.WorkingSet / 1e6);
        }

        return Table
            .Of(Enumerable.Range(1, Readings).Select(Measure))
            .Column("forecasts", row => row.Forecasts)
            .Column("managed_mb", row => Math.Round(row.Heap, 1))
            .Column("working_set_mb", row => Math.Round(row.WorkingSet, 1))
            .ToDataFrame();
    }

    /// <summary>The median time to forecast every sensor of a simulated city once, with an untrained Trial 3, whose speed is that of a trained one.</summary>
    public static DataFrame Growth(params IReadOnlyList<int> sensorCounts)
    {
        ArgumentNullException.ThrowIfNull(sensorCounts);

        static double Measure(int sensors)
        {
            var data = ThesisData.Derive(new SimulatedCity { Sensors = sensors, Steps = 200 }.Generate(), trainingSteps: 150);
            float[] weights = new WeightLayout(Tft.Thesis.ArchitectureFor(data.Encoding.Layout())).Initialise(seed: 1);
            var predictor = new TftPredictor(Tft.Thesis, data.Encoding, weights, training: null);
            return Statistics.Median(Milliseconds(9, _ => predictor.Predict(data.Request([data.TestOrigin]), threads: 1)));
        }

        return Table
            .Of(sensorCounts.Select(sensors => (Sensors: sensors, Milliseconds: Measure(sensors))))
            .Column("simulated_sensors", row => row.Sensors)
            .Column("total_ms", row => row.Milliseconds)
            .Column("ms_per_sensor", row => row.Milliseconds / row.Sensors)
            .ToDataFrame();
    }

    private static double[] Milliseconds(int count, Action<int> work)
    {
        for (long start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < WarmUp; )
        {
            work(0);
        }

        return
        [
            .. Enumerable
                .Range(0, count)
                .Select(index =>
                {
                    long start = Stopwatch.GetTimestamp();
                    work(index);
                    return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
                }),
        ];
    }
}
