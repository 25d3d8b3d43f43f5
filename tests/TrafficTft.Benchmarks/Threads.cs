namespace TrafficTft.Benchmarks;

/// <summary>The tool's <c>train</c> with the default tft on stockton, on one thread and on two. The two take turns, in new processes.</summary>
internal static class Threads
{
    private const int Turns = 2;

    public static Dictionary<string, double> Measure()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            string model = Path.Combine(folder.FullName, "model.ttft");
            double SecondsWith(string threads) =>
                Programs.TimeTool("train", "stockton", "--horizon", "12", "--threads", threads, "--out", model).Seconds;
            (double One, double Two)[] turns = [.. Enumerable.Range(0, Turns).Select(_ => (SecondsWith("1"), SecondsWith("2")))];
            double one = turns.Average(turn => turn.One);
            double two = turns.Average(turn => turn.Two);
            return new()
            {
                ["one_thread_seconds"] = one,
                ["two_threads_seconds"] = two,
                ["speedup"] = one / two,
            };
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
