using System.Globalization;

namespace TrafficTft.Tests;

public sealed class TimeSpellingTests : ReadingTests
{
    [Theory]
    [InlineData("\"[2024-03-04 0{0}:00:00,2024-03-04 0{1}:00:00)\"")]
    [InlineData("2024-03-04T0{0}:00/PT1H")]
    [InlineData("2024-03-04 0{0}:00 - 2024-03-04 0{1}:00")]
    [InlineData("2024-03-04 0{0}-0{1}")]
    [InlineData("2024-03-04-0{0}-00-00")]
    [InlineData("2024_03_04 0{0}_00")]
    [InlineData("04MAR2024:0{0}:00:00")]
    [InlineData("2024-03-04 0{0}")]
    [InlineData("ma 4 maalisk. 2024 0{0}:00")]
    public void Intervals_and_other_separators_give_the_start(string spelling)
    {
        TrafficData data = Read($"time,n / {Lines(4, row => $"{string.Format(null, spelling, row, row + 1)},{row + 5}")}");

        Assert.Equal(("n 5 6 7 8", Counts.Start, TimeSpan.FromHours(1)), (Summary(data), data.Times[0], data.Times.Step));
    }

    [Theory]
    [InlineData("fi-FI", "ddd d MMM yyyy")]
    [InlineData("pl-PL", "d MMMM yyyy")]
    [InlineData("cs-CZ", "dddd d. MMMM yyyy")]
    [InlineData("hr-HR", "dddd d. MMMM yyyy")]
    [InlineData("tr-TR", "d MMMM yyyy dddd")]
    [InlineData("ru-RU", "d MMM yyyy")]
    [InlineData("el-GR", "d MMMM yyyy")]
    [InlineData("hu-HU", "yyyy. MMMM d.")]
    [InlineData("sv-SE", "ddd d MMM yyyy")]
    [InlineData("es-ES", "dddd, d 'de' MMMM 'de' yyyy")]
    public void A_year_of_named_months_is_read_in_its_language(string culture, string format)
    {
        var first = new DateTime(2023, 1, 1);
        string Day(int day) => first.AddDays(day).ToString(format, CultureInfo.GetCultureInfo(culture));

        TrafficData data = Read($"day;n / {Lines(365, day => $"{Day(day)};{day}")}");

        Assert.Equal(first, data.Times[0]);
        Assert.Equal(Enumerable.Range(0, 365).Select(day => (double)day), data.Readings[0].Observed());
    }

    [Fact]
    public void Without_ICU_another_language_is_refused_with_the_cause()
    {
        using var tool = new Tool();
        tool.Variables["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "1";

        Command refused = tool.Run("inspect", Write("counts.csv", "aika;n / 4 maalisk. 2024 00:00;5 / 4 maalisk. 2024 01:00;6"));

        Assert.Contains("ICU", refused.Expect(2).Error);
    }

    [Theory]
    [InlineData("counts.csv", "year,month,day,hour,n / 2024,March,4,0,5 / 2024,March,4,1,6", "n 5 6")]
    [InlineData("counts.csv", "Name - Date: 2024_03_04;0:00;1:00;2:00;3:00 / a;1;2;3;4; / b;5;6;7;8;", "a 1 2 3 4|b 5 6 7 8")]
    [InlineData("counts.csv", "Counts of 4 March 2024 / time,a,b / 00:00,5,7 / 01:00,6,9", "a 5 6|b 7 9")]
    [InlineData("north_20240304.csv", "time,a,b / 00:00,5,7 / 01:00,6,9", "a 5 6|b 7 9")]
    public void The_date_may_stand_in_three_columns_the_header_a_title_or_the_name(string name, string file, string expected)
    {
        TrafficData data = TrafficFiles.Read(Write(name, file));

        Assert.Equal((expected, Counts.Start), (Summary(data), data.Times[0]));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(-0.25)]
    public void Stamps_that_drift_by_seconds_keep_their_steps(double secondsPerRow)
    {
        TrafficData data = Read(
            $"time,n / {Lines(100, row => $"{Hour(((300 * row) + (row * secondsPerRow) + (row % 3)) / 3600.0)},{row}")}"
        );

        Assert.Equal(
            (Counts.Start, TimeSpan.FromMinutes(5), 100, 99.0),
            (data.Times[0], data.Times.Step, data.Steps, data[0, 99])
        );
        Assert.Contains(data.Warnings, warning => warning.Contains("drift"));
    }

    [Theory]
    [InlineData("dd/MM/yyyy")]
    [InlineData("MM/dd/yyyy")]
    [InlineData("yyyy-MM-dd")]
    [InlineData("yyyy-MM")]
    [InlineData("MMM yyyy")]
    public void Monthly_rows_are_refused_as_such(string format)
    {
        string Month(int month) => new DateTime(2023, month + 1, 1).ToString(format, CultureInfo.InvariantCulture);

        Assert.Contains("monthly", Refusal($"when,n / {Lines(12, month => $"{Month(month)},{900 + (month * month)}")}"));
    }

    [Fact]
    public void A_reading_in_the_hour_that_spring_skips_is_dropped()
    {
        TrafficData data = Read(
            "time,n / 2024-03-31 01:00,8 / 2024-03-31 02:00,0 / 2024-03-31 03:00,6 / 2024-03-31 04:00,7",
            new() { TimeZone = "Europe/Berlin" }
        );

        Assert.Equal("n 8 6 7", Summary(data));
        Assert.Contains(data.Warnings, warning => warning.Contains("skip"));
    }

    [Theory]
    [InlineData("HH'h'mm 'on' ddMMyyyy")]
    [InlineData("%Hh%M on %d%m%Y")]
    public void A_pattern_reads_what_is_not_recognised(string format)
    {
        const string File = "time,n / 00h00 on 04032024,5 / 01h00 on 04032024,6";

        TrafficData data = Read(File, new() { TimeFormat = format });

        Assert.Equal(("n 5 6", Counts.Start), (Summary(data), data.Times[0]));
        Assert.Contains("'00h00 on 04032024'", Refusal(File));
    }

    [Fact]
    public void A_step_that_the_data_has_no_readings_for_is_refused() =>
        Assert.Contains(
            "Leave --step out",
            Refusal($"time,n / {Lines(9000, row => $"{Hour(row)},5")}", new() { Step = TimeSpan.FromSeconds(1) })
        );

    [Fact]
    public void Readings_that_are_lost_at_even_distances_are_no_longer_step()
    {
        TrafficData data = Read(
            $"time,n / {Lines(2000, row => $"{Hour(row)},{(row is > 100 and < 200 && row % 2 == 0 ? "" : 50 + (row % 7))}")}"
        );

        Assert.DoesNotContain(data.Warnings, warning => warning.Contains("longer step"));
    }
}
