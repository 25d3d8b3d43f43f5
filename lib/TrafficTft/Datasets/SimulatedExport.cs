using System.Globalization;

namespace TrafficTft;

/// <summary>A simulated file that looks like an agency's export, for trying the reader out.</summary>
public static class SimulatedExport
{
    /// <summary>
    /// Writes eight weeks of hourly counts at three made-up counters: a title, semicolons, the day first, date and time apart,
    /// an outage, a stuck counter and repeated rows.
    /// </summary>
    public static void Write(string path, int seed = 1)
    {
        ArgumentNullException.ThrowIfNull(path);
        string[] counters = ["Harbour Bridge", "Mill Lane", "Ring Road East"];
        const int Hours = 8 * 7 * 24;
        TrafficData city = new SimulatedCity
        {
            Seed = seed,
            Sensors = counters.Length,
            Steps = 4 * (Hours + 24),
        }.Generate();
        int midnight = city.Times.StepAt(city.Times[0].Date.AddDays(1));
        string Row(int hour, int counter)
        {
            DateTime time = new DateTime(2024, 4, 1).AddHours(hour);
            double flow =
                Enumerable.Range(midnight + (4 * hour), 4).Sum(step => city[counter, step])
                * (time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 300 : 500);
            string count = (counter, hour) switch
            {
                (1, >= 300 and < 330) => "",
                (2, >= 700 and < 712) => "417",
                _ => flow.ToString("0", CultureInfo.InvariantCulture),
            };
            return string.Create(CultureInfo.InvariantCulture, $"{counters[counter]};{time:dd.MM.yyyy};{time:HH:mm};{count}");
        }

        string[] rows =
        [
            .. from hour in Enumerable.Range(0, Hours)
            from counter in Enumerable.Range(0, counters.Length)
            select Row(hour, counter),
        ];
        AtomicFile.WriteText(
            path,
            string.Join("\r\n", ["Simulated hourly counts", "", "Counter;Date;Time;Vehicles", .. rows, .. rows[..6], ""])
        );
    }
}
