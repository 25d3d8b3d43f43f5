namespace TrafficTft.Benchmarks;

/// <summary>What one more step costs a live session, with details and alerts, on simulated 5-minute counts and the default tft.</summary>
internal static class Live
{
    private const int Day = 288;
    private const int Week = 7 * Day;
    private const int Horizon = 12;
    private static readonly DateTime End = new(2024, 7, 1);
    private static readonly ForecastOptions WithDetails = new() { Details = true };

    /// <summary>Over the three hours that follow the first forecast, or one hour for a very large network.</summary>
    public static Dictionary<string, double> Measure(int sensors, int weeks)
    {
        int count = sensors > 1000 ? Day / 24 : Day / 8;
        (TrainedModel model, double trainingPeak) = TrainApart(sensors);
        (LiveSession session, Action step) = Start(model, sensors, weeks);
        double first = Timing.Milliseconds(() => session.Forecast(WithDetails));
        double[] steps = [.. Enumerable.Range(0, count).Select(_ => Timing.Milliseconds(step))];
        return new()
        {
            ["first_forecast_seconds"] = first / 1000,
            ["median_step_seconds"] = Statistics.Median(steps) / 1000,
            ["mean_step_seconds"] = steps.Average() / 1000,
            ["slowest_step_seconds"] = steps.Max() / 1000,
            ["final_mb"] = Environment.WorkingSet / 1e6,
            ["peak_mb"] = Programs.OwnPeakMegabytes(),
            ["training_peak_mb"] = trainingPeak,
        };
    }

    /// <summary>200 sensors over a month. Each step is added on its own, and the results are asked for once an hour.</summary>
    public static Dictionary<string, double> MeasureMonth(int weeks)
    {
        const int Sensors = 200;
        const int Hours = 30 * 24;
        (LiveSession session, Action step) = Start(TrainApart(Sensors).Model, Sensors, weeks);
        Dictionary<string, double> figures = [];
        foreach (string half in new[] { "half", "end" })
        {
            double[] times = new double[Hours / 2];
            foreach (ref double time in times.AsSpan())
            {
                Enumerable.Range(0, 11).ToList().ForEach(_ => session.Add(Next(session.Data)));
                time = Timing.Milliseconds(step);
            }
            figures[$"mean_step_seconds_to_{half}"] = times.Average() / 1000;
            figures[$"process_mb_at_{half}"] = Environment.WorkingSet / 1e6;
            figures[$"heap_mb_at_{half}"] = GC.GetTotalMemory(forceFullCollection: true) / 1e6;
        }
        GC.KeepAlive(session);
        return figures;
    }

    /// <summary>
    /// Trains briefly on the five weeks before the last two, so that the model's bands follow recent errors. Prints the peak megabytes.
    /// </summary>
    public static void Train(int sensors, string path)
    {
        new Tft().Quick().Fit(Simulated(sensors, weeks: 5, End.AddDays(-14)), Horizon).Save(path);
        Console.WriteLine(FormattableString.Invariant($"{Programs.OwnPeakMegabytes()}"));
    }

    /// <summary>In a process of its own, or what a fit leaves to the collector would count as the session's memory.</summary>
    private static (TrainedModel Model, double PeakMegabytes) TrainApart(int sensors)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-");
        try
        {
            string path = Path.Combine(folder.FullName, "live.ttft");
            double peak = Programs.Numbers([.. Programs.Itself, "live-train", $"{sensors}", path])[0];
            return (ModelFile.Load(path), peak);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static TrafficData Simulated(int sensors, int weeks, DateTime end)
    {
        int steps = weeks * Week;
        TimeAxis times = TimeAxis.Regular(end.AddDays(-7 * weeks), TimeSpan.FromMinutes(5), steps);
        Series[] readings = Cores.Map(sensors, sensor => Series.Of(steps, step => Count(sensor, times[step])));
        return new(times, [.. Enumerable.Range(0, sensors).Select(sensor => $"s{sensor}")], readings)
        {
            Quantity = Quantity.Count,
        };
    }

    private static (LiveSession Session, Action Step) Start(TrainedModel model, int sensors, int weeks)
    {
        var session = new LiveSession(model, Simulated(sensors, weeks, End));
        void Step()
        {
            session.Add(Next(session.Data));
            session.Forecast(WithDetails);
            session.Alerts();
        }
        return (session, Step);
    }

    private static IEnumerable<SensorReading> Next(TrafficData data) =>
        data.Sensors.Select(
            (name, sensor) => new SensorReading(name, data.Times[data.Steps], Count(sensor, data.Times[data.Steps]))
        );

    public static double Count(int sensor, DateTime time)
    {
        double size = 30 + (sensor * 37 % 270);
        double mean =
            size * (1.1 - Math.Cos(Math.Tau * time.TimeOfDay.TotalDays)) * (time.DayOfWeek == DayOfWeek.Sunday ? 0.6 : 1);
        return Math.Max(0, Math.Round(mean + (Math.Sqrt(mean) * new SeededRandom(time.Ticks + sensor).Normal())));
    }
}
