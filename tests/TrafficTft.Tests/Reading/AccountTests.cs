namespace TrafficTft.Tests;

/// <summary>Every number of a file has a fate, and what does not look like traffic is said.</summary>
public sealed class AccountTests : ReadingTests
{
    [Fact]
    public void Each_number_is_a_reading_a_part_or_passed_over_for_a_reason()
    {
        string rows = Lines(24, row =>
            $"{row + 1},{Hour(row)},{Busy(row) + row},{Busy(row)},{row},{(row == 3 ? 9999 : Busy(row + 4))},{50 + (row % 7)}"
        );
        TrafficData data = Read($"Site,17 / row,time,Quay,Quay IN,Quay OUT,Hill,speed / {rows}", new() { Missing = ["9999"] });

        Assert.Equal("reading 47|part 48|row-number 24|other-measure 24|missing-code 1|outside-table 1", Fates(data));
        Assert.Contains(data.Notes, note =>
            note.StartsWith("Numbers: 145 in all: 47 as readings; 48 as parts", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Sums_dates_and_longer_steps_keep_the_account()
    {
        // The half hour at 02:00 lacks a lane, and takes the rest of its hour with it.
        string rows = Lines(16, row => $"A,{row % 2},{Hour(row / 2 / 2.0)},{(row == 8 ? "" : $"{row % 5}")}");
        var options = new ReadOptions
        {
            Sum = true,
            Resample = TimeSpan.FromHours(1),
            Since = Counts.Start.AddHours(1),
        };

        Assert.Equal(
            "part 8|label 17|repeat 1|other-dates 4|incomplete 3",
            Fates(Read($"site,lane,time,count / {rows} / A,0,{Hour(0)},0", options))
        );
    }

    [Fact]
    public void A_stage_that_loses_numbers_shows_as_a_difference()
    {
        var account = new NumberAccount();
        account.Open(10);
        account.Book(Fate.Reading, 7);
        Assert.Equal("Numbers: 10 in all: 7 as readings; 3 unexplained.", account.ToString());
    }

    [Fact]
    public void What_does_not_look_like_traffic_is_named()
    {
        void Check(string file, string words, ReadOptions? options = null) =>
            Assert.Contains(Read(file, options).Diagnostics, found =>
                found.Code == "not-like-traffic" && found.Message.Contains(words)
            );

        Check(
            $"time,a,b,c / {Lines(48, row => $"{Hour(row)},{Busy(row)},{Busy(row + 5)},{RunningTotal(row)}")}",
            "only ever rise"
        );
        Check($"time,site,n / {Lines(48, row => $"{Hour(row)},{(row == 7 ? "Qay" : "Quay")},{Busy(row)}")}", "single reading");
        Check($"time,Quay,Quay IN / {Lines(48, row => $"{Hour(row)},{Busy(row)},{Busy(row)}")}", "counted twice");
        Check(
            $"time,n / {Lines(48, row => $"{Hour(row)},{(row % 5 == 0 ? 1.101 + (row / 1000.0) : 4 * Busy(row)):0.###}")}",
            "thousands",
            new() { DecimalMark = DecimalMark.Point }
        );
        Check(
            $"day,{Hours(13, hour => $"H{hour + 6}")} / {Lines(9, row => $"2024-03-{row + 11},{Hours(13, hour => $"{Busy(row + hour)}")}")}",
            "seem to be hours"
        );
        Check(
            $"time,Elm,Oak / {Lines(48, row => $"{Hour(row)},{Busy(row)},{2024030400 + (row % 24)}")}",
            "look like times",
            new() { Value = ["Elm", "Oak"] }
        );
        Check(
            $"time,site,Elm flow,Oak,Ash / {Lines(48, row => $"{Hour(row)},A,{row % 3},{Busy(row)},{Busy(row + 3)}")}",
            "was not read"
        );
    }

    [Fact]
    public void Plain_traffic_raises_nothing()
    {
        Counts.Hourly().WriteCsv(Scratch["tidy.csv"]);
        TrafficData data = TrafficFiles.Read(Scratch["tidy.csv"]);
        Assert.Equal(("reading 1200", 0), (Fates(data), data.Diagnostics.Count));
    }

    [Fact]
    public void A_first_row_with_a_faulty_time_is_not_taken_for_a_title() =>
        Assert.Contains(
            "line 2: '01/01/156000",
            Refusal($"site,time,n / a,01/01/156000 12:00,5 / {Lines(24, row => $"a,{Hour(row)},{Busy(row)}")}")
        );

    [Fact]
    public void Counters_on_different_grids_are_refused_by_name() =>
        Assert.Matches(
            "'ford' and 'lock'.*different grids",
            Refusal($"time,site,n / {Lines(60, row => $"{Hour(row / 2.0)},{(row % 2 == 0 ? "ford" : "lock")},{Busy(row)}")}")
        );

    [Theory]
    [InlineData("12", true)]
    [InlineData("127", false)]
    [InlineData("12\n", false)]
    public void A_last_line_with_no_end_warns_where_its_number_looks_cut(string last, bool warns)
    {
        string path = Scratch.Write("cut.csv", $"time,n\n{Hour(0)},131\n{Hour(1)},118\n{Hour(2)},{last}");
        Assert.Equal(warns, TrafficFiles.Read(path).Warnings.Any(warning => warning.Contains("cut off inside")));
    }

    private static int RunningTotal(int row) => Enumerable.Range(0, row + 1).Sum(Busy);

    private static string Hours(int count, Func<int, string> cell) => string.Join(',', Enumerable.Range(0, count).Select(cell));

    private static string Fates(TrafficData data) => string.Join('|', data.Account.Select(line => $"{line.Fate} {line.Numbers}"));
}
