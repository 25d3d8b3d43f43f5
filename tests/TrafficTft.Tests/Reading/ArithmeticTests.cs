namespace TrafficTft.Tests;

/// <summary>Decimal marks, totals and parts are settled by what the numbers of a whole column allow.</summary>
public sealed class ArithmeticTests : ReadingTests
{
    [Theory]
    [InlineData(',', "en-US", "2024")]
    [InlineData(';', "de-DE", "2024")]
    [InlineData(';', "de-DE", "51.9607")]
    [InlineData('\t', "en-US", "2024")]
    public void Thousands_are_told_from_their_own_column(char separator, string culture, string beside)
    {
        string Count(int row) => (10 * Busy(row)).ToString("N0", System.Globalization.CultureInfo.GetCultureInfo(culture));
        string file = $"site|time|year|count / {Lines(48, row => $"51001|{Hour(row)}|{beside}|\"{Count(row)}\"")}";
        Assert.Equal(BusySummary("51001", 48, 10), Summary(Read(file.Replace('|', separator))));
    }

    [Fact]
    public void A_year_in_another_column_does_not_make_thousands_decimals() =>
        Assert.Contains("--decimal", Refusal($"time;year;count / {Lines(9, row => $"{Hour(row)};2024;12.{Busy(row):000}")}"));

    [Theory]
    [InlineData("Hill,Hill IN,Hill OUT", 1000)]
    [InlineData("Hill,Hill IN,Hill OUT", 25)]
    [InlineData("Hill Bikes,Hill Bikes Bike IN,Hill Bikes Bike OUT", 25)]
    [InlineData("Hill,Northbound,Southbound", 25)]
    public void A_quiet_direction_neither_displaces_nor_hides_its_site(string header, int outEvery)
    {
        string Site(int row) => row % outEvery == 24 ? $"{Busy(row)},{Busy(row) - 1},1" : $"{Busy(row)},{Busy(row)},0";
        string site = header.Split(',')[0];

        Assert.Equal(BusySummary(site, 200), Summary(Read($"time,{header} / {Lines(200, row => $"{Hour(row)},{Site(row)}")}")));
        Assert.Equal(
            ["Quay", site, "Dead"],
            Read(
                $"time,Quay,Quay IN,Quay OUT,{header},Dead / {Lines(200, row => $"{Hour(row)},{Busy(row + 7) + (row % 9)},{Busy(row + 7)},{row % 9},{Site(row)},0")}"
            ).Sensors
        );
    }

    [Theory]
    [InlineData("0,0,0")]
    [InlineData(",,")]
    public void A_site_that_follows_another_is_not_its_part(string idle)
    {
        string Site(int row, bool counts) => counts ? $"{Busy(row) + 5},{Busy(row)},5" : idle;
        string rows = Lines(96, row => $"{Hour(row)},{Site(row, row < 48)},{Site(row, row >= 48)}");
        Assert.Equal(
            ["Quay 1", "Quay 2"],
            Read($"time,Quay 1,Quay 1 IN,Quay 1 OUT,Quay 2,Quay 2 IN,Quay 2 OUT / {rows}").Sensors
        );
    }

    [Fact]
    public void A_class_with_an_unknown_name_is_told_by_the_known_ones_beside_it() =>
        Assert.Equal(
            ["KFZ_R1"],
            Read(
                $"time,KFZ_R1,Pkw_R1,Lkw_R1,XyZ_R1 / {Lines(48, row => $"{Hour(row)},{Busy(row)},{Busy(row) / 2},{row % 5},{row % 3}")}"
            ).Sensors
        );

    [Fact]
    public void A_second_column_of_compact_stamps_is_no_sensor() =>
        Assert.Equal(
            BusySummary("up", 20),
            Summary(
                Read(
                    $"date_site;weather_at;up / {Lines(20, row => $"20240304{row:00};20240304{row + 1:00};{Busy(row)}")}".Replace(
                        "weather_at",
                        "other"
                    )
                )
            )
        );
}
