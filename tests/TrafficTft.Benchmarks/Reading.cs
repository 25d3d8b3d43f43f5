using System.Globalization;

namespace TrafficTft.Benchmarks;

/// <summary>Reading a generated file of 862 sensors by 17,544 hours, against pandas and against a tenth of its rows. Each read has a fresh process.</summary>
internal static class Reading
{
    private const int Sensors = 862;
    private const int Hours = 17_544;
    private const string Pandas = """
        import sys, time, resource, pandas
        start = time.perf_counter(); pandas.read_csv(sys.argv[1])
        print(1000 * (time.perf_counter() - start), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e6)
        """;

    public static Dictionary<string, double> Measure()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-");
        try
        {
            (string whole, string tenth) = (Generate(folder, Hours), Generate(folder, Hours / 10));
            string[] ours = [.. Programs.Itself, "read-one"];
            (string Name, string[] Command)[] sides =
            [
                ("ours", [.. ours, whole]),
                ("pandas", [Programs.Python, "-c", Pandas, whole]),
                ("ours_tenth", [.. ours, tenth]),
            ];
            double[][][] turns =
            [
                .. Enumerable.Range(0, 5).Select(_ => sides.Select(side => Programs.Numbers(side.Command)).ToArray()),
            ];
            var figures = new Dictionary<string, double> { ["file_mb"] = new FileInfo(whole).Length / 1e6 };
            foreach ((int index, (string name, _)) in sides.Index())
            {
                figures[$"{name}_ms"] = Statistics.Median(turns.Select(turn => turn[index][0]));
                figures[$"{name}_peak_mb"] = Statistics.Median(turns.Select(turn => turn[index][1]));
            }

            return figures;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Prints the milliseconds of the first read in this process, compilation included, and its peak megabytes.</summary>
    public static void ReadOne(string path)
    {
        double milliseconds = Timing.Milliseconds(() => TrafficFiles.Read(path));
        Console.WriteLine(FormattableString.Invariant($"{milliseconds} {Programs.OwnPeakMegabytes()}"));
    }

    private static string Generate(DirectoryInfo folder, int hours)
    {
        var random = new SeededRandom(1);
        string path = Path.Combine(folder.FullName, $"{hours}.csv");
        string[] Row(int hour) =>
            [
                new DateTime(2015, 1, 1).AddHours(hour).ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture),
                .. Enumerable
                    .Range(0, Sensors)
                    .Select(_ => (random.Next(3000) / 1e4).ToString("F6", CultureInfo.InvariantCulture)),
            ];
        Csv.Write(
            path,
            Enumerable.Range(0, Sensors).Select(sensor => Csv.Number(sensor)).Prepend("date"),
            Enumerable.Range(0, hours).Select(Row)
        );
        return path;
    }
}
