using System.Formats.Tar;
using System.Text;

namespace TrafficTft.Tests;

/// <summary>JSON, XML, HTML, archives and the agencies' own formats, whole and damaged.</summary>
public sealed class DocumentTests : ReadingTests
{
    private static readonly string TwoSensors = $"{BusySummary("a", 24)}|{BusySummary("b", 24, 2)}";

    public static TheoryData<string> Documents =>
        [
            $"[{Each(", ", (site, time, n) => $"{{'site':'{site}','time':'{time}','count':{n}}}")}]",
            Each("\n", (site, time, n) => $"{{'site':'{site}','time':'{time}','count':{n}}}"),
            $"{{'count':48,'made':'2025-01-01','result':{{'records':[{Each(",", (site, time, n) => $"{{'fields':{{'site':'{site}','at':'{time}','flow':'{n}'}},'bins':[1,2]}}")}]}}}}",
            $"{{'sites':[{Sites(",", (site, rows) => $"{{'readings':[{rows}],'id':'{site}','lanes':2}}", (time, n) => $"{{'time':'{time}','n':{n}}}")}]}}",
            $"{{{Sites(",", (site, rows) => $"'{site}':[{rows}]", (time, n) => $"['{time}',{n}]")}}}",
            $"{{{Sites(",", (site, rows) => $"'{site}':{{{rows}}}", (time, n) => $"'{time}':{n}")}}}",
            $"{{'site':[{Each(",", (site, _, _) => $"'{site}'")}],'time':[{Each(",", (_, time, _) => $"'{time}'")}],'n':[{Each(",", (_, _, n) => $"{n}")}]}}",
            $"{{'columns':['site','time','n'],'data':[{Each(",", (site, time, n) => $"['{site}','{time}',{n}]")}]}}",
            $"{{'features':[{Each(",", (site, time, n) => $"{{'geometry':{{'coordinates':[[7.1,51.2],[7.2,51.3],[7.3,51.4]]}},'properties':{{'site':'{site}','time':'{time}','n':{n}}}}}")}]}}",
            $"<?xml version='1.0'?><all>{Each("", (site, time, n) => $"<row><site>{site}</site><time>{time}</time><n>{n}</n></row>")}</all>",
            $"<all xmlns='urn:x'>{Sites("", (site, rows) => $"<site id='{site}'>{rows}</site>", (time, n) => $"<count time='{time}'>{n}</count>", "")}</all>",
            $"<html><p>Volumes<table><tr><th>site<th>time<th>n{Each("", (site, time, n) => $"<tr><td>&#{(int)site[0]};<td>{time}<td> <b>{n}</b>&nbsp;")}</table><p>Made in 2025",
            $"<table><tr><th>site<th>time<th>n{Sites("", (site, rows) => $"<tr><td rowspan=24>{site}{rows}", (time, n) => $"<td>{time}<td>{n}", "<tr>")}</table>",
            $"# made up\n@relation x\n@attribute name string\n@attribute start date\n@frequency hourly\n@data\n{Sites("\n", (site, rows) => $"{site}:2024-03-04 00-00-00:{rows}", (_, n) => $"{n}")}",
        ];

    [Theory]
    [MemberData(nameof(Documents))]
    public void Records_are_found_at_any_depth_in_any_encoding_and_packed(string document)
    {
        document = document.Replace('\'', '"');
        foreach (
            byte[] bytes in new[]
            {
                Encoding.UTF8.GetBytes(document),
                [0xFF, 0xFE, .. Encoding.Unicode.GetBytes(document)],
                RoundTripTests.Gzip(Encoding.UTF8.GetBytes(document)),
            }
        )
        {
            TrafficData data = TrafficFiles.Read(Scratch.Write("export.xls", bytes));
            Assert.Equal((TwoSensors, Counts.Start, 0), (Summary(data), data.Times[0], data.Warnings.Count));
        }
    }

    [Theory]
    [InlineData("# exported on Monday\n", "", 2)]
    [InlineData("```json\n", "\n```\n", 2)]
    [InlineData("/* made up */\r\r", "", 3)]
    [InlineData("HTTP/1.1 200 OK\r\nDate: Mon, 04 Mar 2024 10:00:00 GMT\r\n\r\n", "", 4)]
    public void A_document_under_other_text_is_refused_at_its_first_line(string heading, string footer, int line)
    {
        string rowsAsLists = $"[\n{Each(",\n", (site, time, n) => $"['{site}', '{time}', {n}, 3]")}\n]";
        string longerThanTheSample = $"[{string.Join(',', Enumerable.Repeat(rowsAsLists, 100))}]";
        IEnumerable<string> documents = Documents.Select(row => row.Data).Where(document => !document.StartsWith('#'));

        Assert.All([.. documents, rowsAsLists, longerThanTheSample], document =>
            Assert.Contains(
                $"line {line}: JSON, XML or HTML begins here",
                Refusal(heading + document.Replace('\'', '"') + footer)
            )
        );
    }

    [Theory]
    [InlineData("Counts / {\"unit\": \"vehicles\"} / site;time;n", "", "")]
    [InlineData("Counts / <site>;<time>;<n>", "", "")]
    [InlineData("site;time;n", "", " / {\"status\": \"complete\"}")]
    [InlineData("place;site;time;n", "{\"type\": \"Point\"};", "")]
    [InlineData("place;site;time;n", "<unknown>;", "")]
    public void A_table_that_holds_some_JSON_or_brackets_is_still_a_table(string header, string firstCell, string footer)
    {
        string rows = Each(" / ", (site, time, n) => $"{firstCell}{site};{time};{n}");
        Assert.Equal(TwoSensors, Summary(Read($"{header} / {rows}{footer}")));
    }

    [Fact]
    public void Pythons_NaN_is_a_missing_reading() =>
        Assert.Equal(
            "n 5 6",
            Summary(Read($"{{'time': ['{Hour(0)}', '{Hour(1)}', '{Hour(2)}'], 'n': [5, NaN, 6]}}".Replace('\'', '"')))
        );

    [Fact]
    public void A_simulators_seconds_count_from_the_start()
    {
        string file =
            $"<meandata>{Lines(24, row => $"<interval begin='{row * 3600}.00' end='{(row + 1) * 3600}.00' id='run'><edge id='a' entered='{Busy(row)}' speed='12.500'/><edge id='b' entered='{2 * Busy(row)}' speed='9.250'/></interval>")}</meandata>";
        TrafficData data = Read(file, new() { Start = Counts.Start, Value = ["entered"] });
        Assert.Equal((TwoSensors, Counts.Start), (Summary(data), data.Times[0]));
        Assert.Contains("--start", Refusal(file));
    }

    [Theory]
    [InlineData("<!DOCTYPE a [<!ENTITY x SYSTEM 'secret.txt'>]><a><r time='2024-03-04'><n>&x;</n></r></a>")]
    [InlineData("<!DOCTYPE a [<!ENTITY x '7'>]><a><r time='2024-03-04'><n>&x;</n></r></a>")]
    public void No_entity_is_followed(string document)
    {
        Write("secret.txt", "7");
        Assert.Contains("never followed", Refusal(document));
    }

    [Theory]
    [InlineData("[")]
    [InlineData("{\"a\":")]
    [InlineData("<a>")]
    [InlineData("<table><tr><td>")]
    public void Nesting_has_a_limit(string opening) =>
        Assert.Contains("limit of 64 levels", Refusal(string.Concat(Enumerable.Repeat(opening, 100_000))));

    [Theory]
    [InlineData("yy")]
    [InlineData("yyyy")]
    public void The_FHWAs_volume_records_are_read_in_both_editions(string year)
    {
        // The year 2020 begins as a century does.
        var day = new DateTime(2020, 5, 11);
        string date = day.ToString($"{year}MMdd", System.Globalization.CultureInfo.InvariantCulture);
        string Record(int direction) =>
            $"3411U000710{direction}0{date}2{string.Concat(Enumerable.Range(0, 24).Select(hour => hour == 23 ? "     " : $"{direction * Busy(hour):00000}"))}0";

        TrafficData data = Read($"{Record(1)} / {Record(5)[..^6]}");
        Assert.Equal(
            ($"{BusySummary("000710 1 0", 23)}|{BusySummary("000710 5 0", 23, 5)}", day),
            (Summary(data), data.Times[0])
        );
        Assert.Contains("line 3", Refusal($"{Record(1)} / {Record(3)} / {Record(5)[..^13]}"));
    }

    [Fact]
    public void A_tar_archive_is_a_folder_and_is_refused_wherever_it_is_cut()
    {
        Write("set/march.csv", $"site,time,n / {Each(" / ", (site, time, n) => $"{site},{time},{n}")}");
        Write("set/sites.json", "[{\"site\":\"a\",\"since\":\"2020-01-01\",\"lanes\":2}]");
        using var tar = new MemoryStream();
        TarFile.CreateFromDirectory(Scratch["set"], tar, includeBaseDirectory: true);

        foreach (byte[] whole in new[] { tar.ToArray(), RoundTripTests.Gzip(tar.ToArray()) })
        {
            Assert.Equal(TwoSensors, Summary(TrafficFiles.Read(Scratch.Write("set.tgz", whole))));
            Assert.All(Enumerable.Range(1, 20), cut =>
                Assert.Throws<BadInputException>(() =>
                    TrafficFiles.Read(Scratch.Write("cut.tgz", whole[..^(cut * whole.Length / 22)]))
                )
            );
        }
    }

    [Fact]
    public void Gzip_is_whole_with_several_members_or_padding_and_refused_wherever_it_is_cut()
    {
        byte[] text = Encoding.UTF8.GetBytes($"site,time,n\n{Each("\n", (site, time, n) => $"{site},{time},{n}")}\n");
        byte[] one = RoundTripTests.Gzip(text);
        byte[] second = RoundTripTests.Gzip(text[500..]);
        byte[] two = [.. RoundTripTests.Gzip(text[..500]), .. second];
        TrafficData ReadPacked(byte[] bytes) => TrafficFiles.Read(Scratch.Write("counts.gz", bytes));

        Assert.All([one, two, [.. one, .. new byte[512]]], whole => Assert.Equal(TwoSensors, Summary(ReadPacked(whole))));
        Assert.All(Enumerable.Range(1, one.Length - 3), cut => Assert.Throws<BadInputException>(() => ReadPacked(one[..^cut])));
        Assert.All(Enumerable.Range(1, second.Length - 3), cut =>
            Assert.Throws<BadInputException>(() => ReadPacked(two[..^cut]))
        );
    }

    [Fact]
    public void A_wrong_checksum_in_an_npz_is_refused()
    {
        string path = WrittenBy("numpy", "a.npz", "import numpy as np; np.savez(path, a=np.full((40, 2), 77, 'u1'))");
        byte[] bytes = File.ReadAllBytes(path);
        bytes[bytes.AsSpan().IndexOf("MMMM"u8)]++;
        var options = new ReadOptions { Start = Counts.Start, Step = TimeSpan.FromHours(1) };
        Assert.Contains(
            "damaged",
            Assert.Throws<BadInputException>(() => TrafficFiles.Read(Scratch.Write("b.npz", bytes), options)).Message
        );
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_MATLAB_struct_gives_its_largest_array(bool isPacked)
    {
        string path = WrittenBy(
            "scipy",
            "a.mat",
            $"import scipy.io, numpy as np\nscipy.io.savemat(path, dict(step=60, road=dict(name='x', none=[], inner=dict(flow=np.arange(30.0).reshape(15, 2) % 7), lanes=2)), do_compression={isPacked})"
        );
        TrafficData data = TrafficFiles.Read(path, new() { Start = Counts.Start, Step = TimeSpan.FromHours(1) });
        Assert.Equal((15, 2, 3.0), (data.Steps, data.Sensors.Count, data[1, 1]));
        Assert.Contains("road.inner.flow", data.Notes[0]);
    }

    [Theory]
    [InlineData("'CET'", 1)]
    [InlineData("'dateutil/Europe/Berlin'", 1)]
    [InlineData("__import__('pytz').FixedOffset(-330)", -5.5)]
    [InlineData("d.timezone(d.timedelta(hours=-5))", -5)]
    [InlineData("d.timezone(d.timedelta(hours=2))", 2)]
    [InlineData("'UTC'", 0)]
    [InlineData("d.timezone.utc", 0)]
    public void A_frames_zone_is_read_however_pandas_stores_it(string zone, double hours)
    {
        string path = WrittenBy(
            "tables",
            "a.h5",
            $"import pandas as pd\npd.DataFrame(dict(a=[5, 7, 6]), pd.date_range('2024-03-04', periods=3, freq='60min', tz={zone})).to_hdf(path, key='df')"
        );
        TimeAxis times = TrafficFiles.Read(path).Times;
        Assert.Equal((Counts.Start, TimeSpan.FromHours(hours)), (times[0], times.OffsetAt(0)));
    }

    [Fact]
    public void Parquet_folders_give_their_sensor_and_date_and_Arrows_small_decimals_are_numbers()
    {
        foreach ((string sensor, int factor) in new[] { ("a", 1), ("b", 2) })
        {
            var hours = new Apache.Arrow.Int32Array.Builder().AppendRange(Enumerable.Range(0, 24)).Build();
            var counts = new Apache.Arrow.Decimal64Array.Builder(new(12, 2))
                .AppendRange(Enumerable.Range(0, 24).Select(hour => (decimal)factor * Busy(hour)))
                .Build();
            using var batch = new Apache.Arrow.RecordBatch.Builder()
                .Append("hour", true, hours)
                .Append("n", true, counts)
                .Build();
            WriteArrow($"set/sensor={sensor}/date=2024-03-04/part-0.parquet", batch);
        }

        Scratch.Write("set/_SUCCESS", "");
        TrafficData data = TrafficFiles.Read(Scratch["set"]);
        Assert.Equal((TwoSensors, Counts.Start, 0), (Summary(data), data.Times[0], data.Warnings.Count));
    }

    [Fact]
    public void A_zone_with_no_slash_is_a_zone_in_Parquet()
    {
        var times = new Apache.Arrow.TimestampArray.Builder(Apache.Arrow.Types.TimeUnit.Nanosecond, "CET");
        times.AppendRange(
            Enumerable.Range(0, 3).Select(hour => new DateTimeOffset(Counts.Start.AddHours(hour), TimeSpan.FromHours(1)))
        );
        var counts = new Apache.Arrow.Int32Array.Builder().AppendRange([5, 7, 6]).Build();
        using var batch = new Apache.Arrow.RecordBatch.Builder()
            .Append("time", true, times.Build())
            .Append("n", true, counts)
            .Build();

        TimeAxis axis = TrafficFiles.Read(WriteArrow("a.parquet", batch)).Times;
        Assert.Equal((Counts.Start, "CET"), (axis[0], axis.Zone?.Id));
    }

    [Fact]
    public void Side_files_take_titles_and_sep_lines_and_name_what_is_not_used()
    {
        var log = new ReadingLog();
        var groups = SensorFiles.ReadGroups(
            Write("groups.csv", "sep=; / Our districts / remark;group;sensor / new;north;a / ;north;b"),
            log
        );
        var places = SensorFiles.ReadPlaces(Write("places.csv", "Sites, 2024 / sensor,lat,lon,owner / a,51.5,7.25,city"), log);

        Assert.Equal(["a", "b"], groups["north"]);
        Assert.Equal(new SensorPlace("a", null, 51.5, 7.25), places.Single());
        Assert.Equal(["'remark'.", "'owner'."], log.Diagnostics.Select(found => found.Message.Split(' ')[^1]));
        Assert.Equal(["a"], SensorFiles.ReadGroups(Write("bare.csv", "sep=; / Our districts / a;north"))["north"]);
    }

    private static string Each(string separator, Func<string, string, int, string> record) =>
        string.Join(
            separator,
            "ab".SelectMany(
                (name, index) => Enumerable.Range(0, 24).Select(hour => record($"{name}", Hour(hour), (index + 1) * Busy(hour)))
            )
        );

    private static string Sites(
        string separator,
        Func<string, string, string> site,
        Func<string, int, string> reading,
        string within = ","
    ) =>
        string.Join(
            separator,
            "ab".Select(
                (name, index) =>
                    site(
                        $"{name}",
                        string.Join(within, Enumerable.Range(0, 24).Select(hour => reading(Hour(hour), (index + 1) * Busy(hour))))
                    )
            )
        );

    private string WriteArrow(string name, Apache.Arrow.RecordBatch batch)
    {
        using var builder = new ParquetSharp.Arrow.ArrowWriterPropertiesBuilder().StoreSchema();
        using ParquetSharp.Arrow.ArrowWriterProperties properties = builder.Build();
        using var writer = new ParquetSharp.Arrow.FileWriter(Scratch.Write(name, ""), batch.Schema, arrowProperties: properties);
        writer.WriteRecordBatch(batch);
        writer.Close();
        return Scratch[name];
    }
}
