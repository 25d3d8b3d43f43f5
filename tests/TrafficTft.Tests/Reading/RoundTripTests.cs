using System.Globalization;
using System.IO.Compression;
using System.Text;
using Parquet.Serialization;

namespace TrafficTft.Tests;

/// <summary>Random data, saved in each layout as people save it, must read back the same. Each seed is one case.</summary>
public sealed class RoundTripTests : IDisposable
{
    private static readonly string[] DateSpellings =
    [
        "yyyy-MM-dd",
        "yyyy/M/d",
        "dd/MM/yyyy",
        "M/d/yyyy",
        "d.M.yyyy",
        "dd-MMM-yy",
        "MMMM d, yyyy",
        "ddd d MMM yyyy",
        "MM/dd/yy",
    ];
    private static readonly string[] TimeSpellings = ["HH:mm", "H:mm:ss", "h:mm tt", "hh:mm:ss tt", "HH:mm:ss.fff"];
    private static readonly string[] Names =
    [
        "Rue de l'Église",
        "A1, north",
        "0970",
        "Königstraße",
        "Rain Street",
        "Station 12",
        "say \"hi\"",
    ];
    private readonly Scratch _scratch = new();

    public static MatrixTheoryData<string, int> Cases =>
        new(["long", "date and time apart", "wide", "days", "matrix"], Enumerable.Range(1, 24));

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void Any_layout_spelling_encoding_and_locale_reads_back_the_same(string layout, int seed)
    {
        var random = new SeededRandom(seed);
        T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];
        (string date, string time, char separator, int perDay) = (
            Pick(DateSpellings),
            Pick(TimeSpellings),
            Pick(',', ';', '\t', '|'),
            Pick(24, 48, 96)
        );
        (CultureInfo numbers, string format) = (
            CultureInfo.GetCultureInfo(Pick("en-US", "de-DE", "fr-FR")),
            Pick("F0", "F2", "N1")
        );
        var axis = TimeAxis.Regular(
            new DateTime(2023, 1 + random.Next(12), 1 + random.Next(28)),
            TimeSpan.FromDays(1) / perDay,
            perDay * (3 + random.Next(5))
        );
        string[] sensors = [.. Names.OrderBy(_ => random.NextDouble()).Take(2 + random.Next(3))];
        var data = new TrafficData(
            axis,
            sensors,
            [
                .. sensors.Select(_ =>
                    Series.Of(axis.Count, step =>
                        step > 0 && step < axis.Count - 1 && layout != "matrix" && random.Next(20) == 0
                            ? double.NaN
                            : Math.Round(random.Between(0, 3000), format[1] - '0')
                    )
                ),
            ]
        );
        string Day(int step) => axis[step].ToString(date, CultureInfo.InvariantCulture);
        string Clock(int step) => axis[step].ToString(time, CultureInfo.InvariantCulture);
        string Cell(int sensor, int step) =>
            double.IsNaN(data[sensor, step]) ? Pick("", "NA", "-") : data[sensor, step].ToString(format, numbers);
        (IEnumerable<int> steps, IEnumerable<int> each) = (Enumerable.Range(0, axis.Count), Enumerable.Range(0, sensors.Length));
        (string[] header, IEnumerable<string[]> rows) = layout switch
        {
            "long" => (
                ["WHERE", "When", "cars"],
                from step in steps
                from sensor in each
                select new[] { sensors[sensor], $"{Day(step)} {Clock(step)}", Cell(sensor, step) }
            ),
            "date and time apart" => (
                ["Datum", "Zeit", "Wert", "Ort"],
                from sensor in each
                from step in steps
                select new[] { Day(step), Clock(step), Cell(sensor, step), sensors[sensor] }
            ),
            "wide" => (
                ["t", .. sensors],
                steps.Select(step => (string[])[$"{Day(step)} {Clock(step)}", .. each.Select(sensor => Cell(sensor, step))])
            ),
            "days" => (
                ["place", "day", .. steps.Take(perDay).Select(Clock)],
                from sensor in each
                from day in steps.Chunk(perDay)
                select (string[])[sensors[sensor], Day(day[0]), .. day.Select(step => Cell(sensor, step))]
            ),
            _ => (sensors, steps.Select(step => each.Select(sensor => Cell(sensor, step)).ToArray())),
        };
        string Line(string[] cells) =>
            string.Join(
                separator,
                cells.Select(cell => cell.Contains(separator) || cell.Contains('"') ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell)
            );
        List<string> lines = [.. rows.Select(Line)];
        lines = layout == "matrix" ? lines : [.. lines.Concat(lines.Take(2)).Append("").OrderBy(_ => random.NextDouble())];
        string text = string.Join(
            Pick("\n", "\r\n"),
            [.. Pick<string[]>([], ["Traffic counts", "Exported 2024-01-31", ""]), Line(header), .. lines, ""]
        );
        Encoding encoding = Pick(
            Encoding.UTF8,
            new UTF8Encoding(false),
            Encoding.Unicode,
            new UnicodeEncoding(true, false),
            CodePagesEncodingProvider.Instance.GetEncoding(1252)!
        );
        string path = _scratch.Write(
            "export",
            Pick(bytes => bytes, Gzip)([
                .. encoding.GetPreamble(),
                .. encoding.GetBytes(encoding.IsSingleByte ? text.Replace('\u202F', '\u00A0') : text),
            ])
        );
        CultureInfo.CurrentCulture = CultureInfo.GetCultureInfo(Pick("en-US", "de-DE", "tr-TR"));

        TrafficData read = TrafficFiles.Read(
            path,
            new ReadOptions { Start = layout == "matrix" ? axis[0] : null, Step = layout == "matrix" ? axis.Step : null }
        );

        Assert.Equal(data.Rows(), read.Rows());
    }

    [Fact]
    public void A_DataFrame_and_a_tidied_file_read_back_the_same_and_formulas_are_disarmed()
    {
        TrafficData data = Counts.Hourly(30, 1, "=1+1", "@home", "'=quoted", "-7", "a\nb", "12", "NA");
        data.WriteCsv(_scratch["tidy.csv"]);

        Assert.DoesNotContain(File.ReadLines(_scratch["tidy.csv"]), line => "=+-@".Contains(line[0]));
        Assert.Equal(data.Rows(), TrafficFiles.Read(_scratch["tidy.csv"]).Rows());
        Assert.Equal(Counts.Hourly(30).Rows(), TrafficFiles.Read(Counts.Hourly(30).ToDataFrame()).Rows());
    }

    [Fact]
    public async Task A_Parquet_file_reads_back_the_same()
    {
        TrafficData data = Counts.Hourly(30);

        Assert.Equal(data.Rows(), TrafficFiles.Read(_scratch.Write("counts.bin", await Parquet(data))).Rows());
    }

    [Fact]
    public void A_workbook_from_openpyxl_reads_its_dates_times_and_large_sheet()
    {
        const string Script = """
            import sys, datetime as d, openpyxl
            book = openpyxl.Workbook(); book.active.append(["About this file"]); sheet = book.create_sheet("Counts")
            sheet.append(["Counts for March"]); sheet.append([]); sheet.append(["Date", "Time", "north", "south"])
            for h in range(48): sheet.append([d.date(2024, 3, 4 + h // 24), d.time(h % 24), h + 0.125, None if h == 5 else 1000 - h])
            book.save(sys.argv[1])
            """;
        Command.Run(Needs.Python("openpyxl"), ["-c", Script, _scratch["book.xlsx"]]).Expect(0);

        TrafficData expected = Counts
            .Hourly(48, 1, "north", "south")
            .WithReadings(
                (sensor, step, _) =>
                    sensor == 0 ? step + 0.125
                    : step == 5 ? double.NaN
                    : 1000 - step
            );
        Assert.Equal(expected.Rows(), TrafficFiles.Read(_scratch["book.xlsx"]).Rows());
        Assert.Contains(
            "'Counts'",
            Assert
                .Throws<BadInputException>(() => TrafficFiles.Read(_scratch["book.xlsx"], new ReadOptions { Sheet = "April" }))
                .Message
        );
    }

    internal static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var stream = new GZipStream(packed, CompressionMode.Compress))
        {
            stream.Write(bytes);
        }

        return packed.ToArray();
    }

    internal static async Task<byte[]> Parquet(TrafficData data)
    {
        using var stream = new MemoryStream();
        await ParquetSerializer.SerializeAsync(
            data.Rows()
                .Select(row => new ParquetRow
                {
                    Site = row.Sensor,
                    At = row.Time,
                    Flow = (int)row.Value,
                }),
            stream
        );
        return stream.ToArray();
    }

    private sealed class ParquetRow
    {
        public string? Site { get; set; }

        public DateTime At { get; set; }

        public int? Flow { get; set; }
    }
}
