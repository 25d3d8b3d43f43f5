namespace TrafficTft.Tests;

/// <summary>Workbooks that openpyxl writes. Each holds 48 hours from <see cref="Counts.Start"/>, with the readings 1 to 48.</summary>
public sealed class WorkbookTests : ReadingTests
{
    private const string DateAndTime =
        "s.append(['Date', 'Time', 'n'])\nfor h in hours: s.append([day(h), d.time(h % 24), h + 1])";
    private const string DayRows =
        "s.append(['Date'] + [d.time(h) for h in range(24)])\nfor h in (0, 24): s.append([day(h)] + list(range(h + 1, h + 25)))";
    private const string From1904 = "book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904\n";

    [Theory]
    [InlineData(From1904 + DateAndTime)]
    [InlineData(From1904 + DayRows)]
    [InlineData(
        From1904 + "s.append(['time', 'n'])\nfor h in hours: s.append([(day(0) - d.date(1904, 1, 1)).days + h / 24, h + 1])"
    )]
    [InlineData(DateAndTime + "\nfor h in hours: s.cell(h + 2, 2, (h % 24 + 1) / 24).number_format = 'h:mm'")]
    [InlineData(DayRows + "\nfor h in range(24): s.cell(1, h + 2, (h + 1) / 24).number_format = '[h]:mm'")]
    [InlineData(DateAndTime + "\ns.merge_cells('A2:A25'); s.merge_cells('A26:A49')")]
    [InlineData(DateAndTime + "\nfor h in hours[::2]: s.cell(h + 2, 3, str(h + 1))")]
    [InlineData(DateAndTime + "\ns.insert_rows(1); s['A1'] = 'Counts for March'; s.merge_cells('A1:C1')")]
    public void Dates_times_and_readings_are_found(string script)
    {
        TrafficData data = TrafficFiles.Read(Book(script));

        Assert.Equal((Counts.Start, TimeSpan.FromHours(1)), (data.Times[0], data.Times.Step));
        Assert.Equal(Enumerable.Range(1, 48).Select(value => (double)value), Assert.Single(data.Readings).Observed());
    }

    [Fact]
    public void A_merged_name_holds_for_the_directions_under_it()
    {
        string path = Book(
            "s.append([None, 'Elm', None, 'Oak']); s.append(['time', 'in', 'out', 'in', 'out']); s.merge_cells('B1:C1'); s.merge_cells('D1:E1')\n"
                + "for h in hours: s.append([d.datetime(2024, 3, 4) + d.timedelta(hours=h), h, h % 5, h % 7, h % 9])"
        );

        Assert.Equal(["Elm in", "Elm out", "Oak in", "Oak out"], TrafficFiles.Read(path).Sensors);
    }

    [Fact]
    public void Text_with_a_thousands_mark_among_whole_counts_is_not_taken_for_a_fraction()
    {
        string path = Book(DateAndTime + "\ns['C2'] = '1.619'");

        Assert.Contains("--decimal comma", Assert.Throws<BadInputException>(() => TrafficFiles.Read(path)).Message);
        Assert.Equal(1619, TrafficFiles.Read(path, new() { DecimalMark = DecimalMark.Comma })[0, 0]);
    }

    private string Book(string script) =>
        WrittenBy(
            "openpyxl",
            "book.xlsx",
            $"import openpyxl\nbook = openpyxl.Workbook(); s = book.active; hours = range(48)\nday = lambda h: d.date(2024, 3, 4 + h // 24)\n{script}\nbook.save(path)"
        );
}
