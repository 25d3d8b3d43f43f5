using System.Text.Json;

namespace TrafficTft.Tests;

public sealed class OutputTests : ReadingTests
{
    private static readonly TrafficData Data = Counts
        .Hourly(60, 1, "007", "=1+1", "a,\"b\" <é>")
        .WithReadings((_, _, value) => value + 0.123456789012);

    [Theory]
    [InlineData("out.csv", null)]
    [InlineData("out.txt", null)]
    [InlineData("out.parquet", null)]
    [InlineData("out.XLSX", null)]
    [InlineData("out.parquet", "Asia/Seoul")]
    [InlineData("out.xlsx", "Asia/Seoul")]
    public void Readings_come_back_exactly_and_names_stay_text(string name, string? zone)
    {
        TrafficData data = zone is null ? Data : Data.WithTimes(Data.Times.InZone(TimeZoneInfo.FindSystemTimeZoneById(zone)));

        data.Write(Scratch[name]);

        TrafficData back = TrafficFiles.Read(Scratch[name]);
        Assert.Equal(data.Rows(), back.Rows());
        Assert.Equal(data.Times.Format(0), back.Times.Format(0));
    }

    [Fact]
    public void Other_programs_find_text_times_and_numbers_in_their_own_types()
    {
        Forecast forecast = new Persistence().Fit(Data, 1).Forecast(Data);
        forecast.Write(Scratch["out.xlsx"]);
        forecast.Write(Scratch["out.json"]);
        const string Script =
            "import sys, openpyxl\nfor row in list(openpyxl.load_workbook(sys.argv[1]).active)[1:3]: print(row[0].value, *[cell.data_type for cell in row[:5]], row[2].value)";

        string cells = Command.Run(Needs.Python("openpyxl"), ["-c", Script, Scratch["out.xlsx"]]).Expect(0).Output;

        Assert.Equal("007 s d d n n 2024-03-06 12:00:00\n=1+1 s d d n n 2024-03-06 12:00:00\n", cells);
        JsonElement row = JsonElement.Parse(File.ReadAllText(Scratch["out.json"]))[1];
        Assert.Equal(
            ("=1+1", Math.Round(Data[1, 59], 4)),
            (row.GetProperty("sensor").GetString(), row.GetProperty("q0.5").GetDouble())
        );
    }

    [Theory]
    [InlineData(1234.56789, "1234.568")]
    [InlineData(-0.000123456749, "-0.0001234567")]
    [InlineData(98765432.1, "98765430")]
    [InlineData(0, "0")]
    public void Forecasts_have_seven_significant_digits(double value, string expected) =>
        Assert.Equal(expected, Csv.Number(OutputTable.Rounded(value)));

    [Fact]
    public void A_table_too_long_for_a_workbook_is_refused_and_leaves_no_file()
    {
        var table = new OutputTable<int>(Enumerable.Range(0, 1 << 20), [new WholeOutput<int>("n", row => row)]);

        Assert.Contains(".parquet", Assert.Throws<BadInputException>(() => table.Write(Scratch["out.xlsx"])).Message);
        Assert.Empty(Scratch.Files());
    }

    [Theory]
    [InlineData("sensor,group / a,x / b,x / a,y")]
    [InlineData("Group;Sensor / x;a / x;b / y;a / y;a")]
    [InlineData("a,x / b,x / a,y")]
    public void Groups_are_read_with_or_without_a_header(string file) =>
        Assert.Equal(
            "x a b|y a",
            string.Join(
                '|',
                SensorFiles.ReadGroups(Write("groups.csv", file)).Select(group => $"{group.Key} {string.Join(' ', group.Value)}")
            )
        );

    [Fact]
    public void Places_are_in_degrees()
    {
        Assert.Equal(
            [new("07", "Elm", 51.961, -7.5)],
            SensorFiles.ReadPlaces(Write("places.csv", "lon;lat;name;sensor / -7,5;51,961;Elm;07"))
        );
        Assert.Contains(
            "line 2",
            Assert
                .Throws<BadInputException>(() => SensorFiles.ReadPlaces(Write("grid.csv", "sensor,lat,lon / a,5757000,405000")))
                .Message
        );
    }
}
