using System.Globalization;

namespace TrafficTft.Benchmarks;

/// <summary>The time and peak memory of the tool's <c>train --quick --horizon 12</c> on simulated 5-minute counts, reading included.</summary>
internal static class Growth
{
    private static readonly (int Sensors, int Steps)[] Sizes = [(100, 30_240), (1000, 30_240), (1000, 105_120)];

    public static Dictionary<string, double> Measure()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            var figures = new Dictionary<string, double>();
            foreach ((int sensors, int steps) in Sizes)
            {
                string counts = Path.Combine(folder.FullName, "counts.csv");
                WriteCounts(counts, sensors, steps);
                (double seconds, double megabytes) = Programs.TimeTool(
                    "train",
                    counts,
                    "--quick",
                    "--horizon",
                    "12",
                    "--out",
                    Path.Combine(folder.FullName, "model.ttft")
                );
                figures[$"{sensors}_by_{steps}_seconds"] = seconds;
                figures[$"{sensors}_by_{steps}_peak_mb"] = megabytes;
            }

            return figures;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>A backtest of 1,000 sensors from every origin of a 45-day test period: 155 million forecasts for each model.</summary>
    public static Dictionary<string, double> MeasureBacktest()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string counts = Path.Combine(folder.FullName, "counts.csv");
            WriteCounts(counts, sensors: 1000, steps: 30_240);
            string[] flags = "--model stid --quick --forecasts none --horizon 12 --test-steps 45d --stride 1".Split(' ');
            (double seconds, double megabytes) = Programs.TimeTool([
                "backtest",
                counts,
                .. flags,
                "--out",
                Path.Combine(folder.FullName, "report"),
            ]);
            return new() { ["seconds"] = seconds, ["peak_mb"] = megabytes };
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    public static void WriteCounts(string path, int sensors, int steps)
    {
        var random = new SeededRandom(1);
        double[] sizes = [.. Enumerable.Range(0, sensors).Select(_ => random.Between(30, 300))];
        IEnumerable<string> Row(int step)
        {
            DateTime time = new DateTime(2024, 1, 1).AddMinutes(5.0 * step);
            double busyness =
                (1.1 - Math.Cos(2 * Math.PI * time.TimeOfDay.TotalDays)) * (time.DayOfWeek == DayOfWeek.Sunday ? 0.6 : 1);
            double Count(double size) =>
                Math.Max(0, Math.Round((size * busyness) + (Math.Sqrt(size * busyness) * random.Normal())));
            return [time.ToString("s", CultureInfo.InvariantCulture), .. sizes.Select(size => Csv.Number(Count(size)))];
        }

        Csv.Write(
            path,
            Enumerable.Range(0, sensors).Select(sensor => $"s{sensor}").Prepend("time"),
            Enumerable.Range(0, steps).Select(step => Row(step).ToArray())
        );
    }
}
