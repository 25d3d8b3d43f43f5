using System.Globalization;

namespace TrafficTft;

/// <summary>Reads a list of holidays: a date in each row, a range from one date to another, or days with a column that flags the holidays.</summary>
internal static class HolidayFile
{
    private const int MostRangeDays = 366;

    private const string StartHeadings = "from start begin first since von beginn debut desde";
    private const string EndHeadings = "to end until till last through bis ende fin hasta";
    private const string FlagHeadings = "holiday holidays feiertag ferien ferie festivo flag off";
    private const string WorkHeadings = "workday working work business werktag arbeitstag";

    private static readonly HashSet<string> Yes = ColumnNames.Set("1 true yes y ja oui x");
    private static readonly HashSet<string> No = ColumnNames.Set("0 false no n nein non none");

    /// <exception cref="BadInputException">The file is absent, or a row holds no date or a range that cannot be.</exception>
    public static DateOnly[] Read(string path, DateOrder? order) => InputFile.Guard(path, () =>
        {
            BadInputException.ThrowUnless(
                File.Exists(path),
                $"--holidays takes a code such as DE or DE-BY, a file of dates, or both, and there is no file '{path}'."
            );
            using RowReader reader = new InputFile(path).OpenRows();
            (string[] headings, List<Row> rows) = RowsOf(reader);
            BadInputException.ThrowUnless(rows.Count > 0, $"{path} holds no date. Write one in each row, such as 2024-12-25.");

            FieldOrder settled = DateOrders.Settle(
                rows.SelectMany(row => row.Dates, (row, stamp) => (stamp, row.Error)),
                order,
                new ReadingLog()
            );
            bool hasRanges = headings.Length == 0 || headings.Any(heading => Has(heading, EndHeadings));
            int endColumn = Array.FindIndex(headings, heading => Has(heading, EndHeadings));
            bool endsFirst = endColumn >= 0 && endColumn < Array.FindIndex(headings, heading => Has(heading, StartHeadings));
            return Flagged(headings, rows)
                .Select(row => endsFirst ? row with { Dates = [.. row.Dates.Take(2).Reverse()] } : row)
                .SelectMany(row => DaysOf(row, settled, hasRanges || row.IsRange))
                .ToArray();
        });

    private static bool Has(string heading, string words) => ColumnNames.Tokens(heading).Any(ColumnNames.Set(words).Contains);

    private static (string[] Headings, List<Row> Rows) RowsOf(RowReader reader)
    {
        static Stamp[] DatesIn(IEnumerable<string> cells) =>
            [.. cells.Select(Stamp.Parse).OfType<Stamp>().Where(stamp => stamp.Date is not null)];

        string[] headings = [];
        List<Row> rows = [];
        while (reader.Read())
        {
            string[] cells = reader.ToArray();
            int line = reader.Line;
            Stamp[] range = DatesIn(
                cells
                    .Where(cell => cell.Contains("..", StringComparison.Ordinal))
                    .SelectMany(cell => cell.Split("..", StringSplitOptions.TrimEntries))
            );
            Stamp[] dates =
                range.Length == 2 ? range
                : DatesIn(cells) is [_, _, ..] several ? several
                : DatesIn(cells.Prepend(string.Join(' ', cells))) is [var first, ..] ? [first]
                : [];
            if (dates.Length > 0)
            {
                rows.Add(new(cells, dates, range.Length == 2, message => reader.Error(message, line)));
            }
            else
            {
                headings = rows.Count == 0 ? cells : throw reader.Error("the row holds no date. Correct it or remove it.");
            }
        }

        return (headings, rows);
    }

    /// <summary>The rows that a column of flags marks as holidays; all of them if there is no such column.</summary>
    private static IEnumerable<Row> Flagged(string[] headings, List<Row> rows)
    {
        int columns = rows.Max(row => row.Cells.Length);
        foreach (int column in Enumerable.Range(0, columns))
        {
            string heading = headings.ElementAtOrDefault(column) ?? "";
            string[] cells = [.. rows.Select(row => Plain(row.Cells.ElementAtOrDefault(column) ?? ""))];
            bool areFlags =
                cells.All(cell => cell.Length == 0 || Yes.Contains(cell) || No.Contains(cell))
                && cells.Any(cell => cell.Length > 0);
            if (areFlags && Has(heading, WorkHeadings))
            {
                return rows.Where((_, row) => No.Contains(cells[row]));
            }

            // Other columns of flags say other things, such as whether a holiday is national. A column of names has "None" or a blank on ordinary days.
            bool hasOrdinaryDays =
                cells.Any(No.Contains)
                || 2 * cells.Count(cell => cell.Length == 0) > cells.Length && cells.Any(cell => cell.Length > 0);
            if (Has(heading, FlagHeadings) ? areFlags || hasOrdinaryDays : areFlags && columns == 2)
            {
                return rows.Where((_, row) => cells[row].Length > 0 && !No.Contains(cells[row]));
            }
        }

        return rows;
    }

    /// <summary>A cell in lower case, with a number in its shortest form: 1.0 and 1e0 are 1.</summary>
    private static string Plain(string cell) =>
        double.TryParse(cell.Replace(',', '.'), CultureInfo.InvariantCulture, out double number)
            ? number.ToString(CultureInfo.InvariantCulture)
            : cell.ToLowerInvariant();

    private static IEnumerable<DateOnly> DaysOf(Row row, FieldOrder order, bool isRange)
    {
        DateOnly DayOf(Stamp stamp) =>
            DateOnly.FromDateTime(stamp.Day(order) ?? throw row.Error("there is no such date. Correct it."));

        DateOnly first = DayOf(row.Dates[0]);
        int days = isRange && row.Dates.Length > 1 ? DayOf(row.Dates[1]).DayNumber - first.DayNumber + 1 : 1;
        return days is >= 1 and <= MostRangeDays
            ? Enumerable.Range(0, days).Select(first.AddDays)
            : throw row.Error("a range of holidays must run from its first day to its last, and for a year at most. Correct it.");
    }

    private sealed record Row(string[] Cells, Stamp[] Dates, bool IsRange, Func<string, BadInputException> Error);
}
