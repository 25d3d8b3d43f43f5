using Microsoft.Data.Sqlite;

namespace TrafficTft.Server;

/// <summary>The tables sensors and steps.</summary>
internal static class ReadingTables
{
    private const string InRange = "FROM steps WHERE time BETWEEN $1 AND $2 ORDER BY time";

    public static FeedState Feed(this Transaction sql) => sql.Setting<FeedState>(FeedState.Name) ?? new();

    /// <summary>By their ids, which count from 0.</summary>
    public static string[] Sensors(this Transaction sql) =>
        [.. sql.Rows(row => row.GetString(0), "SELECT name FROM sensors ORDER BY id")];

    public static void AddSensor(this Transaction sql, int id, string name) =>
        sql.Run("INSERT INTO sensors VALUES ($1, $2)", id, name);

    /// <summary>From one key to another, both included.</summary>
    public static IEnumerable<StoredStep> Steps(this Transaction sql, long from = long.MinValue, long to = long.MaxValue) =>
        sql.Rows(
            row => new StoredStep(TimeOf(row), (byte[])row[2]),
            $"SELECT time, offset_minutes, readings {InRange}",
            from,
            to
        );

    public static StoredStep? StepAt(this Transaction sql, Moment time) =>
        sql.Steps(Transaction.KeyOf(time), Transaction.KeyOf(time)).FirstOrDefault();

    public static void Put(this Transaction sql, StoredStep step) =>
        sql.Run(
            "INSERT OR REPLACE INTO steps VALUES ($1, $2, $3)",
            Transaction.KeyOf(step.Time),
            (long?)step.Time.Offset?.TotalMinutes,
            step.Bytes
        );

    /// <summary>The readings up to the front, of the sensors that have any.</summary>
    /// <param name="sql">The store.</param>
    /// <param name="feed">It must have a front.</param>
    /// <param name="reach">How far to go back.</param>
    public static TrafficData Load(this Transaction sql, FeedState feed, TimeSpan reach)
    {
        Moment front = feed.Front!.Value;
        long to = Transaction.KeyOf(front);
        long from = to - (long)reach.TotalSeconds;
        Moment[] given = [.. sql.Rows(TimeOf, $"SELECT time, offset_minutes {InRange}", from, to)];
        TimeAxis times = feed.ToClock().AxisOver(given[0], front, given);
        Dictionary<long, int> steps = Enumerable
            .Range(0, times.Count)
            .DistinctBy(step => Moment.At(times, step).Ticks)
            .ToDictionary(step => Moment.At(times, step).Ticks);
        string[] sensors = sql.Sensors();
        var series = new Series.Builder?[sensors.Length];
        int packedBefore = times.Count - (LiveSession.LateWeeks * times.StepsPerWeek);
        IEnumerable<(int Step, StoredStep Row)> rows =
            from row in sql.Steps(@from, to)
            where steps.ContainsKey(row.Time.Ticks)
            select (steps[row.Time.Ticks], row);

        // A page at a time, so that old counts are packed before the next are read.
        foreach (List<(int Step, StoredStep Row)> page in InPages(rows))
        {
            int number = page[0].Step >> Series.PageBits;
            void Fill(int sensor)
            {
                foreach ((int step, StoredStep row) in page)
                {
                    if (row[sensor] is var reading && !double.IsNaN(reading))
                    {
                        (series[sensor] ??= new(times.Count))[step] = reading;
                    }
                }

                if (number < packedBefore >> Series.PageBits)
                {
                    series[sensor]?.Pack(number);
                }
            }

            Cores.For(sensors.Length, Fill, default);
        }

        Series[] readings = [.. series.OfType<Series.Builder>().Select(built => built.Build())];
        return new(times, [.. sensors.Where((_, sensor) => series[sensor] is not null)], readings)
        {
            Quantity = feed.Quantity ?? Quantity.Count,
        };
    }

    private static IEnumerable<List<(int Step, StoredStep Row)>> InPages(IEnumerable<(int Step, StoredStep Row)> rows)
    {
        List<(int Step, StoredStep Row)> page = [];
        foreach ((int Step, StoredStep Row) row in rows)
        {
            if (page.Count > 0 && row.Step >> Series.PageBits != page[0].Step >> Series.PageBits)
            {
                yield return page;
                page = [];
            }

            page.Add(row);
        }

        yield return page;
    }

    private static Moment TimeOf(SqliteDataReader row)
    {
        TimeSpan? offset = row.IsDBNull(1) ? null : TimeSpan.FromMinutes(row.GetInt64(1));
        return new(new DateTime(DateTime.UnixEpoch.AddSeconds(row.GetInt64(0)).Ticks) + (offset ?? default), offset);
    }
}
