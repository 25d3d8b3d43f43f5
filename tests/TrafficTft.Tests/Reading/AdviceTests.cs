using System.Text.RegularExpressions;

namespace TrafficTft.Tests;

/// <summary>Whatever flag a refusal names, giving it leads to the right data or to another refusal, and some way of following them all ends in the data.</summary>
public sealed partial class AdviceTests : ReadingTests
{
    /// <summary>The starts of the files that lack their times, or their year, in a way that no flag can make up for.</summary>
    private static readonly string[] MustBeEdited = ["site,n", "station_id,n", "detector,c1", "month,day", "200,226"];

    /// <summary>A file, what it holds, and the user's honest answer to --time-format, --sensor and --time.</summary>
    public static TheoryData<string, string, string?, string?, string?> Files =>
        new()
        {
            {
                "t,a,b / 04x03x2024 00,5,7 / 04x03x2024 01,6,9 / 04x03x2024 02,4,8",
                "a 5 6 4|b 7 9 8",
                "dd'x'MM'x'yyyy HH",
                null,
                "t"
            },
            {
                "site,t,n / a,0403.2024.00,5 / b,0403.2024.00,7 / a,0403.2024.01,6 / b,0403.2024.01,9",
                "a 5 6|b 7 9",
                "ddMM.yyyy.HH",
                "site",
                "t"
            },
            { "t,a,b / 1709510400,5,7 / 1709514000,6,9 / 1709517600,4,8", "a 5 6 4|b 7 9 8", null, null, "t" },
            { "site,n / a,5 / a,6 / b,7 / b,9", "a 5 6|b 7 9", null, "site", null },
            { "station_id,n / 1,5 / 1,6 / 2,7 / 2,9", "1 5 6|2 7 9", null, "station_id", null },
            { "detector,c1,c2,c3 / a,5,6,4 / b,7,9,8", "a 5 6 4|b 7 9 8", null, "detector", null },
            { "detector,0:00,1:00,2:00,3:00 / a,5,6,4,1 / b,7,9,8,2", "a 5 6 4 1|b 7 9 8 2", null, "detector", null },
            { "time,a,b / 00:00,5,7 / 01:00,6,9", "a 5 6|b 7 9", null, null, "time" },
            { "a,b / 5,7 / 6,9 / 4,8", "a 5 6 4|b 7 9 8", null, null, null },
            { "month,day,hour,n / 3,4,0,5 / 3,4,1,6 / 3,5,0,7", "n 5 6 7", null, null, null },
            { $"{Wave(0)} / {Wave(1)}", $"1 {Wave(0).Replace(',', ' ')}|2 {Wave(1).Replace(',', ' ')}", null, null, null },
        };

    [Theory]
    [MemberData(nameof(Files))]
    public void Following_it_never_gives_wrong_data(string file, string expected, string? format, string? sensor, string? time)
    {
        ReadOptions Following(ReadOptions options, string flag) =>
            flag switch
            {
                "--start" => options with { Start = Counts.Start, Step = TimeSpan.FromHours(1) },
                "--step" => options with { Step = TimeSpan.FromHours(1) },
                "--time-format" => options with { TimeFormat = format },
                "--sensor" => options with { Sensor = sensor is null ? [] : [sensor] },
                "--time" => options with { Time = time is null ? [] : [time] },
                "--sum" => options with { Sum = true },
                "--count-rows" => options with { CountRows = true, Step = TimeSpan.FromHours(1) },
                _ => options,
            };

        // Returns in how many ways the advice led to the data.
        int Follow(ReadOptions options, string[] given)
        {
            try
            {
                TrafficData data = Read(file, options);
                Assert.Equal((expected, Counts.Start), (Summary(data), data.Times[0]));
                return 1;
            }
            catch (BadInputException refusal)
            {
                return Flag()
                    .Matches(refusal.Message)
                    .Select(match => match.Value)
                    .Except(given)
                    .Sum(flag => Follow(Following(options, flag), [.. given, flag]));
            }
        }

        Assert.Contains("counts.csv", Refusal(file));
        Assert.Equal(!MustBeEdited.Any(start => file.StartsWith(start, StringComparison.Ordinal)), Follow(new(), []) > 0);

        // Old scripts give --start unasked.
        Follow(Following(new(), "--start"), ["--start"]);
    }

    [Theory]
    [InlineData("t,a / 04x03x2024 00,5 / 04x03x2024 01,6", "'04x03x2024 00'", "--time-format")]
    [InlineData("t,a / 1709510400,5 / 1709514000,6 / 1709517600,4", "'1709510400'", "--time")]
    public void What_looks_like_times_is_quoted_and_start_is_not_advised(string file, string quoted, string flag)
    {
        string message = Refusal(file);

        Assert.Equal((true, true, false), (message.Contains(quoted), message.Contains(flag), message.Contains("--start")));
    }

    [Fact]
    public void A_faulty_cell_in_the_first_row_of_a_matrix_does_not_make_it_the_header() =>
        Assert.Contains(
            "'#DIV/0!'",
            Refusal("a,b,c / #DIV/0!,7,3 / 6,9,4 / 4,8,2 / 5,6,1", new() { Start = Counts.Start, Step = TimeSpan.FromHours(1) })
        );

    private static string Wave(int sensor) =>
        string.Join(
            ',',
            Enumerable
                .Range(0, 72)
                .Select(hour => Csv.Number(Math.Round((100 + (200 * sensor)) * (2 + Math.Sin(hour * Math.Tau / 24)))))
        );

    [GeneratedRegex("--[a-z-]+")]
    private static partial Regex Flag();
}
