using System.Globalization;

namespace TrafficTft.Tests;

/// <summary>Times that are ends, halves, ranges, seconds, or short of a year; and zones.</summary>
public sealed class ClockLayoutTests : ReadingTests
{
    public static TheoryData<string> TwoDays =>
        [
            $"end_time,n / {Lines(48, row => $"{Hour(row + 1)},{Busy(row)}")}",
            $"intervalEnd,n / {Lines(48, row => $"{Hour(row + 1 - (1 / 3600.0) + 1e-9)},{Busy(row)}")}",
            $"date,hour ending,n / {Lines(48, row => $"{Day(row / 24)},{(row % 24) + 1},{Busy(row)}")}",
            $"date,end,n / {Lines(48, row => $"{Day(row / 24)},{(row % 24) + 1:00}:00,{Busy(row)}")}",
            $"start,end,n / {Lines(48, row => $"{Hour(row)},{Hour(row + 1)},{Busy(row)}")}",
            $"day,interval,n / {Lines(48, row => $"{Day(row / 24)},{row % 24 * 3600},{Busy(row)}")}",
            $"day,minute of day,n / {Lines(48, row => $"{Day(row / 24)},{row % 24 * 60},{Busy(row)}")}",
            $"day,{Cells(24, hour => $"{hour:00}_{hour + 1:00}")} / {Lines(2, day => $"{Day(day)},{Cells(24, hour => $"{Busy((24 * day) + hour)}")}")}",
            $"day,{Cells(24, hour => $"{hour}h à {(hour + 1) % 24}h")} / {Lines(2, day => $"{Day(day)},{Cells(24, hour => $"{Busy((24 * day) + hour)}")}")}",
            HalfDays("1-", "1="),
            HalfDays("AM", "PM"),
            $"Fen Road / {Block(0)} / {Block(1)}",
        ];

    [Theory]
    [MemberData(nameof(TwoDays))]
    public void Each_gives_the_same_hours(string file)
    {
        TrafficData data = Read(file);
        Assert.Equal(
            Enumerable.Range(0, 48).Select(hour => (Counts.Start.AddHours(hour), (double)Busy(hour))),
            data.Rows().Select(row => (row.Time, row.Value))
        );
        Assert.DoesNotContain(data.Diagnostics, found => found.Severity == DiagnosticSeverity.Serious);
    }

    [Fact]
    public void Half_days_with_unknown_marks_are_refused_without_a_flag_that_would_misread_them() =>
        Assert.DoesNotContain("--", Refusal(HalfDays("x", "y")));

    [Fact]
    public void Ends_go_back_through_a_clock_change()
    {
        TrafficData data = Read(
            "end,n / 2024-03-31 01:00,5 / 2024-03-31 03:00,6 / 2024-03-31 04:00,4",
            new() { TimeZone = "Europe/Berlin" }
        );
        Assert.Equal([0, 1, 3], data.Rows().Select(row => row.Time.Hour));
    }

    [Theory]
    [InlineData("dd-MMM", 400)]
    [InlineData("MMM d", 30)]
    [InlineData("MM/dd", 30)]
    [InlineData("dd.MM. 00:00", 30)]
    public void Dates_with_no_year_take_it_from_the_start(string pattern, int days)
    {
        var start = new DateTime(2023, 12, 20);
        string file =
            $"day,n / {Lines(days, row => $"{start.AddDays(row).ToString(pattern, CultureInfo.InvariantCulture)},{Busy(row)}")}";
        TrafficData data = Read(file, new() { Start = start });

        Assert.Equal((BusySummary("n", days), start, days), (Summary(data), data.Times[0], data.Steps));
        Assert.Contains("--start", Refusal(file));
    }

    [Fact]
    public void A_comment_mark_before_the_header_is_no_name()
    {
        string file = $"# unit 7 / # DATE CLOCK LANE WAY / {Lines(30, row => $"2024-03-04 06:{2 * row:00}:17 {row % 3} 1")}";
        Assert.Equal(
            "0 10|1 10|2 10",
            Summary(
                Read(
                    file,
                    new()
                    {
                        CountRows = true,
                        Step = TimeSpan.FromHours(1),
                        Sensor = ["LANE"],
                    }
                )
            )
        );
    }

    [Fact]
    public void Zeros_for_the_skipped_hour_do_not_halve_the_next() =>
        Assert.Equal(
            "n 5 8 6",
            Summary(
                Read(
                    "time,n / 2024-03-31T01:00+01:00,5 / 2024-03-31T03:00+02:00,0 / 2024-03-31T03:00+02:00,8 / 2024-03-31T04:00+02:00,6"
                )
            )
        );

    [Fact]
    public void Dublins_autumn_has_its_repeated_hour() =>
        Assert.Equal(
            "n 5 8 6 4",
            Summary(
                Read(
                    "time,n / 2024-10-27 00:00,5 / 2024-10-27 01:00,8 / 2024-10-27 01:00,6 / 2024-10-27 02:00,4",
                    new() { TimeZone = "Europe/Dublin" }
                )
            )
        );

    [Fact]
    public void Every_zones_changes_from_2015_to_2030_agree_with_Pythons_zoneinfo()
    {
        // For each change: local times on both sides of it and within it, each with the offsets that it can have.
        const string Script = """
            import zoneinfo
            utc, day = d.timezone.utc, d.timedelta(days=1)
            with open(path, 'w') as out:
                for name in sorted(zoneinfo.available_timezones() - {'localtime', 'Factory'}):
                    zone = zoneinfo.ZoneInfo(name)
                    offset = lambda time: time.astimezone(zone).utcoffset()
                    low = d.datetime(2015, 1, 1, tzinfo=utc)
                    while low.year <= 2030:
                        high = following = low + 10 * day
                        if offset(low) != offset(high):
                            while high - low > d.timedelta(seconds=1):
                                middle = low + d.timedelta(seconds=(high - low).total_seconds() // 2)
                                low, high = (middle, high) if offset(middle) == offset(low) else (low, middle)
                            for edge in (high + offset(low), high + offset(high)):
                                for local in (edge - d.timedelta(minutes=1), edge):
                                    held = [o for o in (offset(low), offset(high)) if offset(local - o) == o]
                                    print(name, local.strftime('%Y-%m-%dT%H:%M:%S'), *[int(o.total_seconds()) for o in held], file=out)
                        low = following
            """;
        string[] expected = File.ReadAllLines(WrittenBy("zoneinfo", "changes.txt", Script));
        string Ours(string line)
        {
            string[] words = line.Split(' ');
            TimeSpan[] offsets = TimeZones.Find(words[0])!.OffsetsAt(DateTime.Parse(words[1], CultureInfo.InvariantCulture));
            return string.Join(' ', [.. words[..2], .. offsets.Select(offset => Csv.Number(offset.TotalSeconds))]);
        }

        Assert.InRange(expected.Length, 10_000, 100_000);
        Assert.Empty(
            expected
                .Where(line => Ours(line) != line)
                .GroupBy(line => line.Split(' ')[0])
                .Select(zone => $"{zone.Count()} such as {zone.First()}, not {Ours(zone.First())}")
        );
    }

    private static string Day(int day) => Hour(24 * day)[..10];

    private static string Cells(int count, Func<int, string> cell) => string.Join(',', Enumerable.Range(0, count).Select(cell));

    private static string HalfDays(string morning, string afternoon) =>
        $"date,station,way,{Cells(12, hour => $"H{hour + 1}")} / "
        + Lines(4, half =>
            $"{Day(half / 2)},P1,{(half % 2 == 0 ? morning : afternoon)},{Cells(12, hour => $"{Busy((12 * half) + hour)}")}"
        );

    private static string Block(int day) =>
        $"Monday {day + 4} March 2024 / Checked: 2025-01-07 / Time,Total / {Lines(24, hour => $"{hour:00}00,{Busy((24 * day) + hour)}")} / 07-19,2000 / 00-24,3000 / Peak,200";
}
