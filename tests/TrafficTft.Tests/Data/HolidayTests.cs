using System.Globalization;
using System.Text.Json;

namespace TrafficTft.Tests;

public sealed class HolidayTests
{
    [Theory]
    [InlineData("AU-ACT", "2024-05-27", true)]
    [InlineData("AU-ACT", "2025-06-02", true)]
    [InlineData("AU-ACT", "2024-09-30", false)]
    [InlineData("AU-ACT", "2017-09-25", true)]
    [InlineData("AU-VIC", "2024-09-27", true)]
    [InlineData("AU-VIC", "2020-09-25", false)]
    [InlineData("AU-VIC", "2024-03-30", true)]
    [InlineData("JP", "2026-09-22", true)]
    [InlineData("JP", "2021-09-21", false)]
    [InlineData("FI", "2024-06-21", true)]
    [InlineData("FI", "2024-12-24", true)]
    [InlineData("BR", "2024-11-20", true)]
    [InlineData("BR", "2023-11-20", false)]
    [InlineData("KZ", "2024-03-25", true)]
    [InlineData("KZ", "2024-03-26", false)]
    [InlineData("KZ", "2023-06-28", true)]
    [InlineData("KZ", "2023-12-01", false)]
    [InlineData("CH-GE", "2024-12-31", true)]
    [InlineData("CH-GL", "2024-04-04", true)]
    [InlineData("CH-GL", "2023-04-13", true)]
    [InlineData("CH-GL", "2023-04-06", false)]
    [InlineData("CH-JU", "2025-06-23", true)]
    [InlineData("CH-OW", "2024-09-25", true)]
    [InlineData("CH-TI", "2023-06-29", true)]
    [InlineData("CH-VD", "2024-09-16", true)]
    public void Days_that_the_library_lacks_follow_their_rules(string code, string date, bool isHoliday) =>
        Assert.Equal(
            isHoliday,
            HolidayCalendar.OfCountry(code).Contains(DateTime.Parse(date, System.Globalization.CultureInfo.InvariantCulture))
        );

    [Theory]
    [InlineData("US", "2022-12-25", true)]
    [InlineData("US", "2022-12-26", true)]
    [InlineData("US", "2022-12-24", false)]
    [InlineData("US", "2020-07-03", true)]
    [InlineData("US", "2020-07-04", true)]
    [InlineData("GB", "2021-12-25", true)]
    [InlineData("GB", "2021-12-28", true)]
    [InlineData("DE", "2023-01-06", false)]
    [InlineData("DE-BY", "2023-01-06", true)]
    [InlineData("de-nw", "2023-11-01", true)]
    [InlineData("AU-VIC", "2023-11-07", true)]
    [InlineData("AU-NSW", "2023-11-07", false)]
    [InlineData("GB-SCT", "2024-01-02", true)]
    [InlineData("GB-ENG", "2024-01-02", false)]
    [InlineData("FR-67", "2023-12-26", true)]
    [InlineData("PT-30", "2024-07-01", true)]
    [InlineData("NZ-AUK", "2024-01-29", true)]
    [InlineData("CA-ON", "2024-02-19", true)]
    [InlineData("CH-ZH", "2024-08-01", true)]
    public void A_holiday_and_its_observed_day_count_in_their_region(string code, string day, bool expected) =>
        Assert.Equal(expected, HolidayCalendar.OfCountry(code).Contains(DateTime.Parse(day, CultureInfo.InvariantCulture)));

    [Fact]
    public void An_unknown_region_is_refused_with_those_that_there_are() =>
        Assert.Contains("BY", Assert.Throws<BadInputException>(() => HolidayCalendar.OfCountry("DE-XX")).Message);

    [Fact]
    public void A_region_and_a_file_of_dates_survive_in_a_model_file()
    {
        using var scratch = new Scratch();
        HolidayCalendar given = SideFiles.Holidays($"DE-BY,{scratch.Write("days.txt", "2023-08-08\n")}", null);
        new Profile().Fit(Counts.Hourly() with { Holidays = given }, horizon: 1).Save(scratch["model.ttft"]);

        HolidayCalendar stored = ModelFile.Load(scratch["model.ttft"]).Schema.Holidays!;

        Assert.Equal(
            (true, true, false),
            (stored.Contains(new(2023, 1, 6)), stored.Contains(new(2023, 8, 8)), stored.Contains(new(2023, 8, 9)))
        );
    }

    [Fact]
    public void A_calendar_of_version_1_keeps_its_days()
    {
        HolidayCalendar old = JsonSerializer.Deserialize<HolidayCalendar>("""{"Country":"US","Dates":[]}""")!;

        Assert.Equal((false, true), (old.Contains(new(2022, 12, 25)), old.Contains(new(2022, 12, 26))));
        Assert.Equal("""{"Country":"US","Dates":[]}""", JsonSerializer.Serialize(old));
    }
}
