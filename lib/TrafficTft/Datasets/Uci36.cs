using System.Globalization;

namespace TrafficTft;

/// <summary>Liang Zhao's "Traffic Flow Forecasting" set from the UCI Machine Learning Repository: 36 sensors by 2,101 quarter-hours.</summary>
internal static class Uci36
{
    public const string Name = "uci-36";
    public const string Unit = "0-1 scale";
    public const int Steps = 2101;
    public const int TrainingSteps = 1261;

    /// <summary>The publisher's hour and weekday flags run this many steps behind the readings.</summary>
    public const int FlagDelay = 11;

    /// <summary>Readings are counts divided by this, printed to five decimals.</summary>
    private const double LargestCount = 2141;

    private const string Source =
        "https://raw.githubusercontent.com/DrownFish19/TrafficFlowData/f8a2d293a8d24b8a683b129b9bffb7c89be71e6e/TrafficFlowPrediction/";
    private const string Lanes = "343353344443444334444422142544443344";
    private const string Directions = "111111112222222222222233334444444444";
    private const string Roads = "111122221111111222222211113333444443";

    public static readonly DayOfWeek[] Weekdays =
    [
        DayOfWeek.Monday,
        DayOfWeek.Tuesday,
        DayOfWeek.Wednesday,
        DayOfWeek.Thursday,
        DayOfWeek.Friday,
    ];

    public static IReadOnlyList<DatasetFile> Files { get; } =
    [
        Published("tra_Y_tr.csv", 367_711, "007370b2456245c59bcc4e7f01c9d6a59cb8b7f08e2343651a85409980fff179"),
        Published("tra_Y_te.csv", 244_187, "35d9ebf52f6f4bdaf1c4da6d9e21169bc8b899e73b3758c2d152cccd811640d4"),
        Published("TrafficFlowPrediction.csv", 743, "3d609da6d751b6964a142bb7093f25e15f31ab321efbc66971a4c24a1098f6fd"),
    ];

    /// <summary>The quarter-hour, counted over weekdays from Monday 00:00, that the flags of a step name. Two quarter-hours are absent.</summary>
    public static int QuarterHour(int step) => step + (step >= 1779 ? 1 : 0) + (step >= 1782 ? 1 : 0);

    public static TimeAxis Times()
    {
        var quarterHours = TimeAxis.Regular(
            new DateTime(2017, 1, 2),
            TimeSpan.FromMinutes(15),
            QuarterHour(Steps + FlagDelay),
            Weekdays
        );
        return new TimeAxis(
            [.. Enumerable.Range(0, Steps).Select(step => quarterHours[QuarterHour(step + FlagDelay)])],
            quarterHours.Step,
            Weekdays
        );
    }

    public static TrafficData Load(Func<DatasetFile, string> fetch)
    {
        string[][][] files = [.. Files.Select(file => File.ReadLines(fetch(file)).Select(line => line.Split(',')).ToArray())];
        double[][] readings = [.. files[0].Zip(files[1], (training, test) => training.Concat(test).Select(Restore).ToArray())];
        return new TrafficData(
            Times(),
            [.. readings.Select((_, sensor) => sensor.ToString(CultureInfo.InvariantCulture))],
            readings
        )
        {
            Name = Name,
            Unit = Unit,
            Holidays = HolidayCalendar.OfCountry("US"),
            Covariates =
            [
                Covariate.Static("lanes", [.. Lanes.Select(char.GetNumericValue)]),
                Covariate.Static("direction", [.. Directions.Select(char.ToString)]),
                Covariate.Static("road", [.. Roads.Select(char.ToString)]),
            ],
            Links =
            [
                .. files[2]
                    .Skip(1)
                    .Select(link => new SensorLink(link[0], link[1], double.Parse(link[2], CultureInfo.InvariantCulture))),
            ],
            Notes =
            [
                "Source: Liang Zhao, \"Traffic Flow Forecasting\", UCI Machine Learning Repository. Readings are counts divided by 2,141.",
                "Weekdays only. Two absent quarter-hours are closed up, as published. The dates are inferred from the publisher's note.",
            ],
        };
    }

    private static double Restore(string printed) =>
        Math.Round(double.Parse(printed, CultureInfo.InvariantCulture) * LargestCount) / LargestCount;

    private static DatasetFile Published(string name, long bytes, string sha256) => new(Name, name, bytes, sha256, Source + name);
}
