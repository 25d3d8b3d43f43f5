namespace TrafficTft;

/// <summary>
/// The stages that follow the parsing of a table run on one thread, and in a new process most of their time goes to compiling them.
/// So while the first table is parsed, another thread takes a tiny one through those stages.
/// </summary>
internal static class Rehearsal
{
    private const int Rows = 30;

    private static int s_hasBegun;

    public static void BeginOnce()
    {
        if (Parallelism.Threads > 1 && Interlocked.Exchange(ref s_hasBegun, 1) == 0)
        {
            _ = Task.Factory.StartNew(Run, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    internal static TrafficData Run()
    {
        static string[] Row(int hour) =>
            [$"2024-01-{1 + (hour / 24):00} {hour % 24:00}:00:00", $"{hour % 7}.5", $"{hour % 5}.5", $"{hour % 3}.5"];
        (int, string[])[] rows =
        [
            (1, ["time", "a", "b", "c"]),
            .. Enumerable.Range(0, Rows).Select(hour => (hour + 2, Row(hour))),
        ];
        return TrafficFiles.ReadRows("rehearsal", () => new ListedRows("rehearsal", "a table", rows), options: null);
    }
}
