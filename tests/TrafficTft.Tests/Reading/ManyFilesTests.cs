using System.Buffers.Binary;
using System.IO.Compression;

namespace TrafficTft.Tests;

public sealed class ManyFilesTests : ReadingTests
{
    /// <summary>Two files whose times follow each other, each with its path and what stands above its rows.</summary>
    [Theory]
    [InlineData("2024-03.csv", "time,count", "2024-04.csv", "time,count", "count 1 2 3 4")]
    [InlineData("2024/03/a.csv", "time,count", "2024/04/a.csv", "time,count", "count 1 2 3 4")]
    [InlineData("a.csv", "time,Elm March 2024", "b.csv", "time,Elm April 2024", "Elm March 2024 1 2 3 4")]
    [InlineData("a.csv", "Exported 2024-03-31 / time,count", "b.csv", "Exported 2024-04-30 / time,count", "count 1 2 3 4")]
    [InlineData("a.csv", "time,Elm", "b.csv", "time,Oak", "Elm 1 2|Oak 3 4")]
    [InlineData("a.csv", "Location: Elm / time,count", "b.csv", "Location: Oak / time,count", "Elm 1 2|Oak 3 4")]
    [InlineData("a.csv", "Elm Street / time,count", "b.csv", "Oak Street / time,count", "Elm Street 1 2|Oak Street 3 4")]
    [InlineData("elm/2024-03.csv", "time,count", "oak/2024-04.csv", "time,count", "elm 1 2|oak 3 4")]
    public void Files_are_one_sensor_unless_something_names_them_apart(
        string first,
        string firstHead,
        string second,
        string secondHead,
        string expected
    )
    {
        Write($"export/{first}", $"{firstHead} / {Hour(0)},1 / {Hour(1)},2");
        Write($"export/{second}", $"{secondHead} / {Hour(2)},3 / {Hour(3)},4");
        ZipFile.CreateFromDirectory(Scratch["export"], Scratch["export.zip"]);

        Assert.Equal(expected, Summary(TrafficFiles.Read(Scratch["export"])));
        Assert.Equal(expected, Summary(TrafficFiles.Read(Scratch["export.zip"])));
    }

    [Fact]
    public void A_folder_for_each_site_may_hold_a_file_for_each_month()
    {
        foreach ((int index, string name) in "elm/2024-03 elm/2024-04 oak/2024-03 oak/2024-04".Split(' ').Index())
        {
            Write($"{name}.csv", $"time,count / {Lines(2, row => $"{Hour((index % 2 * 2) + row)},{(2 * index) + row}")}");
        }

        Assert.Equal("elm 0 1 2 3|oak 4 5 6 7", Summary(TrafficFiles.Read(Scratch.Folder)));
    }

    [Theory]
    [InlineData("about.txt", "These counts are provisional, and were last checked on 2024-03-01. / Ask the office for more.")]
    [InlineData("sites.csv", "site,lat,lon / elm,52.1,4.3 / oak,52.2,4.4")]
    [InlineData("map.pdf", "%PDF")]
    public void A_note_beside_the_tables_is_passed_over_with_a_warning(string name, string note)
    {
        Write("counts.csv", $"time,n / {Hour(0)},1 / {Hour(1)},2");
        Write(name, note);

        TrafficData data = TrafficFiles.Read(Scratch.Folder);

        Assert.Equal("n 1 2", Summary(data));
        Assert.Contains(data.Warnings, warning => warning.Contains(name));
    }

    [Fact]
    public void A_damaged_table_among_others_is_not_taken_for_a_note()
    {
        Write("a.csv", $"time,n / {Hour(0)},1 / {Hour(1)},2");
        Write("b.csv", $"time,n / {Hour(2)},1 / {Hour(3)},err / {Hour(4)},2");

        Assert.Contains("b.csv, line 3", Assert.Throws<BadInputException>(() => TrafficFiles.Read(Scratch.Folder)).Message);
    }

    [Fact]
    public void An_entry_of_an_archive_is_never_written_under_its_own_name()
    {
        using (ZipArchive archive = ZipFile.Open(Scratch["export.zip"], ZipArchiveMode.Create))
        {
            archive.CreateEntryFromFile(Write("counts.csv", $"time,n / {Hour(0)},1 / {Hour(1)},2"), Scratch["escaped.csv"]);
        }

        Assert.Equal("n 1 2", Summary(TrafficFiles.Read(Scratch["export.zip"])));
        Assert.Equal(["counts.csv", "export.zip"], Scratch.Files());
    }

    [Fact]
    public void An_archive_that_states_more_than_the_limit_is_refused()
    {
        Write("export/counts.csv", $"time,n / {Hour(0)},1 / {Hour(1)},2");
        ZipFile.CreateFromDirectory(Scratch["export"], Scratch["export.zip"]);
        byte[] bytes = File.ReadAllBytes(Scratch["export.zip"]);

        // The directory's record of an entry has its unpacked size at byte 24.
        BinaryPrimitives.WriteUInt32LittleEndian(
            bytes.AsSpan(bytes.AsSpan().LastIndexOf("PK\u0001\u0002"u8) + 24),
            4_100_000_000
        );

        Assert.Contains(
            "limit of 4 GB",
            Assert.Throws<BadInputException>(() => TrafficFiles.Read(Scratch.Write("large.zip", bytes))).Message
        );
    }
}
