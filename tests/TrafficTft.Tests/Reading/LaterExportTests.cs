namespace TrafficTft.Tests;

/// <summary>A model reads a later export as it read the one that it was trained on.</summary>
public sealed class LaterExportTests : ReadingTests
{
    [Fact]
    public void A_model_file_remembers_every_reading_flag()
    {
        using var tool = new Tool();
        string Export(string name, int days) =>
            Scratch.Write(
                name,
                TextDecoding
                    .Named("windows-1251")!
                    .GetBytes(
                        $"t,site,dir,n / {Lines(days * 96, row => $"{Counts.Start.AddMinutes(row / 2 * 30):mmHH'x'ddMMyyyy},Мост,{row % 2},{(row == (days * 96) - 1 ? 9999 : 5)}")}".Replace(
                            " / ",
                            "\n"
                        )
                    )
            );
        string[] flags =
        [
            "--encoding",
            "windows-1251",
            "--time-format",
            "mmHH'x'ddMMyyyy",
            "--sensor",
            "site",
            "--sum",
            "--missing",
            "9999",
            "--resample",
            "1h",
        ];

        tool.Run([
                "train",
                Export("first.csv", 21),
                "--horizon",
                "1",
                "--model",
                "persistence",
                "--keep-suspect",
                "--out",
                "model.ttft",
                .. flags,
            ])
            .Expect(0);
        tool.Run("forecast", "model.ttft", Export("later.csv", 22), "--out", "next.csv").Expect(0);

        Assert.Matches(@"\nМост,[^\n]*2024-03-2\dT\d\d:00:00,1,20,", tool.Read("next.csv"));
    }

    [Fact]
    public void No_reading_option_is_forgotten()
    {
        string[] inSchema = ["Known", "Observed", "Static", "Quantity", "Neighbours", "Holidays"];
        string[] forOneExport = ["Since", "Until", "Exclude", "Join", "Events", "EventGroups"];

        Assert.Equal(
            typeof(ReadOptions).GetProperties().Select(option => option.Name).Except([.. inSchema, .. forOneExport]).Order(),
            typeof(StoredReading).GetProperties().Select(option => option.Name).Order()
        );
    }

    /// <summary>Each list of sensors is what the first release made of the file.</summary>
    [Theory]
    [InlineData("time,Elm,Oak,Total", "Total")]
    [InlineData("time,Elm,Oak speed,Ash", "Elm,Oak speed,Ash")]
    [InlineData("time,Elm\0,Oak\0,Total", "Elm\0,Oak\0")]
    public void An_old_model_finds_the_columns_that_it_knows(string header, string sensors)
    {
        TrainedModel model = new Profile().Fit(Counts.Hourly(400, 1, sensors.Split(',')), horizon: 1);
        string path = Write(
            "later.csv",
            $"{header} / {Lines(48, row => $"{Hour(row)},{row + 1},{row % 7},{row + 1 + (row % 7)}")}"
        );

        Assert.Empty(sensors.Split(',').Except(model.ReadAlike([path], new(), default).Sensors));
    }

    [Fact]
    public void A_later_file_alone_keeps_the_name_that_its_folder_gave_it()
    {
        TrainedModel model = new Profile().Fit(Counts.Hourly(400, 1, "elm", "oak"), horizon: 1);

        Assert.Equal(
            ["oak"],
            model.ReadAlike([Write("oak/2024-05.csv", $"time,count / {Hour(0)},1 / {Hour(1)},2")], new(), default).Sensors
        );
    }
}
