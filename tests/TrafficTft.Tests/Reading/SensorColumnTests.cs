namespace TrafficTft.Tests;

public sealed class SensorColumnTests : ReadingTests
{
    private const string Parts =
        "time,site,direction,count / 2024-03-04 00:00,a,N,1 / 2024-03-04 00:00,a,S,2 / 2024-03-04 00:00,b,N,0 / 2024-03-04 00:00,b,S,40 / "
        + "2024-03-04 01:00,a,N,5 / 2024-03-04 01:00,a,S,6 / 2024-03-04 01:00,b,N,70 / 2024-03-04 01:00,b,S,";

    /// <summary>In the recipe of a column, each letter is a series of counts, and they are added. A number stands for itself.</summary>
    [Theory]
    [InlineData("Bridge=ab,Bridge East=a,Bridge West=b,Park=c", "Bridge,Park")]
    [InlineData("Elm=a,Oak=b,Ash=c,Total=abc", "Elm,Oak,Ash")]
    [InlineData("Elm=a,Oak=b,Total=ab", "Elm,Oak")]
    [InlineData("Elm=a,Oak=b,Ash=c,City=abc", "Elm,Oak,Ash")]
    [InlineData("Northbound=a,Southbound=b,Total=ab", "Total")]
    [InlineData("Elm in=a,Elm out=b,Elm=ab,Oak in=c,Oak out=d,Oak=cd,Total=abcd", "Elm,Oak")]
    [InlineData("Elm in=a,Elm out=b,Oak=c,Ash=d,Elm=ab,Total=abcd", "Oak,Ash,Elm")]
    [InlineData("Elm in=a,Elm out=b,Oak=c,Ash=d,Elm=ab,Total=abcdab", "Elm in,Elm out,Oak,Ash,Elm")]
    [InlineData("Total=abc,Flow under 5.2m=a,Flow 5.2m - 11m=b,Flow above 11m=c", "Total")]
    [InlineData("Total=abc,M1=a,M2=b,M3=c", "M1,M2,M3")]
    [InlineData("Elm=a,Oak=b,Ash=ab,Yew=c", "Elm,Oak,Ash,Yew")]
    [InlineData("Volume=abc,Class 1=a,Class 2=b,Class 3=c", "Volume")]
    [InlineData("NB volume=ab,SB volume=cd,0-20 mph=a,20-30 mph=c", "NB volume,SB volume")]
    [InlineData("Elm=a,Oak=b,Elm speed=c,% heavy=d,Elm status=0", "Elm,Oak")]
    [InlineData("Land=9,Strnum=7,KFZ_R1=a,KFZ_R2=b", "KFZ_R1,KFZ_R2")]
    [InlineData("Elm=a,Speed Street=b,Oak=0", "Elm,Speed Street,Oak")]
    [InlineData("Elm speed=a,Oak speed=b", "Elm speed,Oak speed")]
    public void Arithmetic_and_names_tell_the_sensors(string recipes, string expected)
    {
        string[][] columns = [.. recipes.Split(',').Select(column => column.Split('='))];
        static int Cell(string recipe, int row) =>
            recipe.Sum(part => char.IsDigit(part) ? part - '0' : 1 + new SeededRandom((100 * part) + row).Next(90));

        TrafficData data = Read(
            $"time,{string.Join(',', columns.Select(column => column[0]))} / {Lines(48, row => $"{Hour(row)},{string.Join(',', columns.Select(column => Cell(column[1], row)))}")}"
        );

        Assert.Equal(expected.Split(','), data.Sensors);
    }

    [Theory]
    [InlineData("ELM")]
    [InlineData("Elm.")]
    [InlineData("Ｅｌｍ")]
    public void Names_that_look_alike_stay_apart_with_a_warning(string other)
    {
        TrafficData data = Read(
            $"site,time,count / Elm,{Hour(0)},5 / Elm,{Hour(1)},6 / {other},{Hour(2)},7 / {other},{Hour(3)},9"
        );

        Assert.Equal(2, data.Sensors.Count);
        Assert.Contains(data.Warnings, warning => warning.Contains("differ only in spelling"));
    }

    [Fact]
    public void Rows_that_differ_in_a_direction_are_asked_about()
    {
        string message = Refusal(Parts, new() { Sensor = ["site"] });

        Assert.Contains("--sensor \"site,direction\"", message);
        Assert.Contains("--sum", message);
    }

    [Fact]
    public void Parts_are_added_up_and_a_sum_that_lacks_one_is_missing()
    {
        TrafficData data = Read(Parts, new() { Sum = true });

        Assert.Equal("a 3 11|b 40", Summary(data));
        Assert.Contains(data.Warnings, warning => warning.Contains("lacked a part"));
    }

    [Fact]
    public void A_part_that_is_the_total_is_not_added_again() =>
        Assert.Equal(
            "a 3 11",
            Summary(
                Read(
                    "time,site,mode,count / 2024-03-04 00:00,a,car,1 / 2024-03-04 00:00,a,bus,2 / 2024-03-04 00:00,a,all,3 / 2024-03-04 01:00,a,car,5 / 2024-03-04 01:00,a,bus,6 / 2024-03-04 01:00,a,all,11",
                    new() { Sum = true }
                )
            )
        );

    [Fact]
    public void Negative_counts_and_named_codes_are_missing()
    {
        string file = $"time,Elm / {Hour(0)},5 / {Hour(1)},-1 / {Hour(2)},9999 / {Hour(3)},off / {Hour(4)},7";

        TrafficData data = Read(file, new() { Missing = ["9999", "off"] });

        Assert.Equal(("Elm 5 7", Quantity.Count), (Summary(data), data.Quantity));
        Assert.Contains(data.Warnings, warning => warning.Contains("negative"));
        Assert.Equal("Elm 5 -1 7", Summary(Read(file, new() { Missing = ["9999", "off"], Quantity = Quantity.Other })));
    }

    [Fact]
    public void A_name_loses_its_padding_and_a_code_page_has_its_usual_name()
    {
        byte[] file = TextDecoding.Named("ks_c_5601-1987")!.GetBytes($"time,한강\0\0\n{Hour(0)},5\n{Hour(1)},6\n");

        Assert.Equal(["한강"], TrafficFiles.Read(Scratch.Write("counts.csv", file), new() { Encoding = "cp949" }).Sensors);
    }
}
