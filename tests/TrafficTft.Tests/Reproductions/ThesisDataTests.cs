using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

public sealed class ThesisDataTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Persistence_on_the_36_test_windows_gives_the_published_errors()
    {
        ThesisData data = Needs.Thesis();

        Scores scores = Scores.Of(data.Persistence(data.TestOrigin));

        Assert.Equal((216, 0.051475, 0.060932), (scores.Count, Math.Round(scores.Mae, 6), Math.Round(scores.Rmse, 6)));
        Assert.Equal((1254, 2094, 835), (data.ValidationOrigin, data.TestOrigin, data.EveryTestOrigin.Count));
        Assert.Equal([1214 * 36, 36, 36, 835 * 36], data.Split()["windows"].Cast<int>());
    }

    [Fact]
    public void Files_in_the_thesiss_layout_give_the_model_exactly_what_uci36_does() =>
        Assert.Equal(Needs.Thesis().Fingerprint, ThesisData.Load(ThesisFolder.Write(_scratch, Needs.Thesis())).Fingerprint);

    [Fact]
    public void The_order_of_rows_the_case_of_names_and_the_locale_do_not_matter()
    {
        string folder = ThesisFolder.Write(_scratch, ThesisFolder.Small, lines =>
            lines[1..]
                .Reverse()
                .Prepend(lines[0].ToUpperInvariant())
                .Prepend("Counts")
                .Select(line => line.Replace(',', ';').Replace('.', ','))
        );

        Assert.Equal(ThesisFolder.Small.Fingerprint, ThesisData.Load(folder).Fingerprint);
    }

    [Theory]
    [InlineData(0, ",hour_7,", ",hour7,", "line 1: the header lacks 'hour_7'")]
    [InlineData(0, "location", "site", "line 1: the header lacks 'location'")]
    [InlineData(2, "1,0.", "1,x.", "line 3: 'x.")]
    [InlineData(2, "1,0.", "1,-0.", "line 3: the traffic is negative")]
    [InlineData(2, "1,0.", "0,0.", "line 3: location 0 has timestep 0 for the second time")]
    [InlineData(2, "1,0.", "9,0.", "the locations '9' are in only one")]
    public void A_fault_in_a_file_is_named(int line, string old, string replacement, string expected)
    {
        string folder = ThesisFolder.Write(_scratch, ThesisFolder.Small, lines =>
        {
            int at = lines[line].IndexOf(old, StringComparison.Ordinal);
            lines[line] = lines[line].Remove(at, old.Length).Insert(at, replacement);
            return lines;
        });

        Assert.Contains(expected, Assert.Throws<BadInputException>(() => ThesisData.Load(folder)).Message);
    }

    [Fact]
    public void An_absent_row_is_a_gap_and_does_not_shift_later_ones()
    {
        ThesisData data = ThesisData.Load(
            ThesisFolder.Write(_scratch, ThesisFolder.Small, lines => lines.Where((_, line) => line != 5))
        );

        Assert.Equal([double.NaN, ThesisFolder.Small.Traffic[0, 2]], new[] { data.Traffic[0, 1], data.Traffic[0, 2] });
        Assert.Equal(799, data.TrainingFile().DropMissingTargets().Rows.Count);
    }

    [Fact]
    public void With_no_data_and_no_network_the_simulated_city_stands_in_and_says_how_to_get_the_real_set()
    {
        ThesisData data = ThesisData.Load(
            null,
            new DatasetStore(null, _scratch.Folder, LoopbackServer.ClosedAddress()),
            null,
            default
        );

        Assert.True(data.IsSimulated);
        Assert.Contains("TRAFFIC_TFT_DATA", data.WhySimulated);
    }

    [Fact]
    public void Preprocessing_gives_the_columns_of_chapter_4()
    {
        var table = ThesisFolder
            .Small.TrainingFile()
            .OrderByLocation()
            .AddTimeIndex()
            .AddCalendar()
            .AddHourBlock()
            .AddSeason()
            .AddCategoryCodes();
        string[] columns =
        [
            "location",
            "time_idx",
            "date",
            "day_of_week",
            "is_weekend",
            "time_bucket",
            "time_block",
            "month",
            "season",
            "location_code",
            "time_block_code",
        ];

        // Step 75 is 75 hours after Wednesday 1 January for the thesis, and quarter-hour 75, in the 19th hour, for the flags.
        Assert.Equal<object>(
            ["1", 75, new DateTime(2025, 1, 4, 3, 0, 0), 5, 1, 19, "Evening", 1, "Winter", 1, 1],
            table.Pick(columns).Rows[275]
        );
        Assert.Equal(["Night", "Morning"], new[] { table["time_block"][23], table["time_block"][24] });
    }
}
