namespace TrafficTft.Benchmarks;

/// <summary>The tool's <c>train</c> with the default tft on stockton, on one thread and on two. They take turns, in new processes.</summary>
internal static class Threads
{
    private const int Turns = 5;

    public static Dictionary<string, double> Measure()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            double SecondsWith(string threads)
            {
                string model = Path.Combine(folder.FullName, $"{Guid.NewGuid():N}.ttft");
                return Programs.TimeTool("train", "stockton", "--horizon", "12", "--threads", threads, "--out", model).Seconds;
            }

            // Two fits that share nothing show the most that this machine's two cores can give.
            double SecondsOfTwoAtOnce()
            {
                Task<double> other = Task.Run(() => SecondsWith("1"));
                return (SecondsWith("1") + other.Result) / 2;
            }

            Turn[] turns =
            [
                .. Enumerable.Range(0, Turns).Select(_ => new Turn(SecondsWith("1"), SecondsWith("2"), SecondsOfTwoAtOnce())),
            ];
            double one = Statistics.Median(turns.Select(turn => turn.OneThread));
            double two = Statistics.Median(turns.Select(turn => turn.TwoThreads));
            return new()
            {
                ["one_thread_seconds"] = one,
                ["two_threads_seconds"] = two,
                ["speedup"] = one / two,
                ["speedup_of_separate_fits"] = 2 * one / Statistics.Median(turns.Select(turn => turn.TwoFitsAtOnce)),
            };
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private sealed record Turn(double OneThread, double TwoThreads, double TwoFitsAtOnce);
}
