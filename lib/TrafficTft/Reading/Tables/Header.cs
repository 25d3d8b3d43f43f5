namespace TrafficTft;

/// <summary>Where a table's body starts, under any titles, and what its columns are called.</summary>
/// <param name="FirstRow">How many rows that are not empty come before the body.</param>
/// <param name="Rows">The rows of the header, the one with the names first; none if the table has no header.</param>
/// <param name="Width">The number of columns.</param>
internal sealed record Header(int FirstRow, IReadOnlyList<string[]> Rows, int Width)
{
    private const int SampleRows = 300;
    private const int MostHeaderRows = 3;

    private enum Kind
    {
        Missing,
        Number,
        Date,
        Text,
    }

    /// <summary>Every row above the body but the one with the names.</summary>
    public IReadOnlyList<string[]> Titles { get; private init; } = [];

    /// <summary>The number of cells in the body's first row.</summary>
    public int BodyWidth { get; private init; }

    private IReadOnlyList<string[]> RowsFromTop { get; init; } = [];

    /// <summary>The first rows, and their lines.</summary>
    public static (List<string[]> Rows, List<int> Lines) Sample(RowReader reader)
    {
        var sample = new List<string[]>();
        var lines = new List<int>();
        while (sample.Count < SampleRows && (sample.Count < 12 || sample.Sum(row => row.Length) < 20_000) && reader.Read())
        {
            sample.Add(reader.ToArray());
            lines.Add(reader.Line);
        }

        return (sample, lines);
    }

    public static Header Find(RowReader reader, List<string[]> sample, List<int> lines, bool isOfFeed)
    {
        // A comment mark before the names is none of them. With as many names as cells, it heads the rows' numbers.
        for (int row = 0; row + 1 < sample.Count && reader.Separator == ' '; row++)
        {
            sample[row] =
                sample[row] is ["#" or "%" or "//" or ";", .. var names] && names.Length == sample[^1].Length
                    ? names
                    : sample[row];
        }

        Kind[][] kinds = [.. sample.Select(row => Array.ConvertAll(row, KindOf))];
        TakeTimesAcrossAsNames(kinds);
        int first = reader.StartsWithHeader ? 1 : FirstBodyRow(sample, kinds);
        if (first < 0 || first >= sample.Count)
        {
            throw BadInputException.NoReadings(
                reader.Error(
                    "there is no row of readings, with a time and a number. Export the file again with its data.",
                    line: Math.Max(1, reader.Line)
                )
            );
        }

        first = isOfFeed ? FirstOfFeed(kinds, first) : first;

        // A header is about as wide as the body, where a title is not. Of several such rows, the names are in the one that tells the most columns apart.
        int filled = kinds[first].Count(kind => kind != Kind.Missing);
        string[][] header =
        [
            .. sample
                .Take(first)
                .TakeLast(MostHeaderRows)
                .Reverse()
                .Where((row, distance) => 2 * row.Count(cell => cell.Length > 0) >= filled && (distance == 0 || row.Length > 1))
                .OrderByDescending(row => row.Where(cell => cell.Length > 0).Distinct().Count()),
        ];
        RefuseLostRow(reader, sample, kinds, lines, first);
        return new Header(
            first,
            header,
            header.Length > 0
                ? header[0].Length
                : sample.Skip(first).CountBy(row => row.Length).MaxBy(entry => (entry.Value, entry.Key)).Key
        )
        {
            Titles = [.. sample.Take(first).Except(header.Take(1))],
            RowsFromTop = [.. sample.Intersect(header)],
            BodyWidth = sample[first].Length,
        };
    }

    public Column[] NewColumns()
    {
        string[] HeadingsOf(IEnumerable<string[]> rows, int index) =>
            [.. rows.Select(row => Labels.Tidy(row.ElementAtOrDefault(index)).ReplaceLineEndings(" "))];
        string[][] headings = [.. Enumerable.Range(0, Width).Select(index => HeadingsOf(Rows, index))];
        string[] names =
        [
            .. headings.Select((own, index) => own.FirstOrDefault() is { Length: > 0 } given ? given : $"column {index + 1}"),
        ];

        // Directions may repeat under each site's name, and the two rows together then name a column.
        Dictionary<string, int> uses = names.CountBy(name => name).ToDictionary();
        string[] joined =
        [
            .. names.Select(
                (name, index) =>
                    uses[name] > 1
                        ? string.Join(' ', HeadingsOf(RowsFromTop, index).Where(heading => heading.Length > 0).Distinct())
                        : name
            ),
        ];
        string[] former = Numbered(names);
        string[] chosen = joined.Distinct().Count() == Width ? joined : former;
        return
        [
            .. chosen.Select((name, index) => new Column(index, name) { Headings = headings[index], FormerName = former[index] }),
        ];
    }

    /// <summary>A row between the names and the body that has numbers where the body has them is a reading whose time is faulty.</summary>
    private static void RefuseLostRow(RowReader reader, List<string[]> sample, Kind[][] kinds, List<int> lines, int first)
    {
        int date = Array.IndexOf(kinds[first], Kind.Date);
        int[] numbers = [.. Enumerable.Range(0, kinds[first].Length).Where(column => kinds[first][column] == Kind.Number)];
        bool HasAll(int row, Kind kind) => numbers.All(column => kinds[row].ElementAtOrDefault(column) == kind);

        int names = Enumerable.Range(0, first).LastOrDefault(row => HasAll(row, Kind.Text), first);
        foreach (
            int row in Enumerable
                .Range(0, first)
                .Skip(names + 1)
                .Where(row => date >= 0 && numbers.Length > 0 && HasAll(row, Kind.Number))
        )
        {
            if (sample[row].ElementAtOrDefault(date) is [>= '0' and <= '9', ..] time)
            {
                throw reader.Error($"'{Words.Excerpt(time)}' is not a date and time. Correct the row or remove it.", lines[row]);
            }
        }
    }

    /// <summary>A feed's first rows may have faulty times. They belong to the body, where each is refused by name.</summary>
    private static int FirstOfFeed(Kind[][] kinds, int first)
    {
        int date = Array.IndexOf(kinds[first], Kind.Date);
        int number = Array.LastIndexOf(kinds[first], Kind.Number);
        int width = kinds[first].Length;
        bool IsReading(Kind[] row) =>
            row.Length == width && row[number] == Kind.Number && (row[date] != Kind.Missing || row.Contains(Kind.Text));
        while (date >= 0 && number >= 0 && first > 1 && IsReading(kinds[first - 1]))
        {
            first--;
        }

        return first;
    }

    private static string[] Numbered(string[] names)
    {
        var taken = new HashSet<string>(StringComparer.Ordinal);
        return [.. names.Select((name, index) => taken.Add(name) ? name : $"{name} (column {index + 1})")];
    }

    /// <summary>A row of dates above columns of numbers heads them, and is no row of the body.</summary>
    private static void TakeTimesAcrossAsNames(Kind[][] kinds)
    {
        foreach (Kind[] row in kinds.SkipLast(1))
        {
            int[] dates = [.. Enumerable.Range(0, row.Length).Where(column => row[column] == Kind.Date)];
            if (
                dates.Length >= 3
                && 2 * dates.Count(column => kinds[^1].ElementAtOrDefault(column) is Kind.Number or Kind.Missing) > dates.Length
                && !row.Contains(Kind.Number)
            )
            {
                row.AsSpan().Replace(Kind.Date, Kind.Text);
            }
        }
    }

    private static Kind KindOf(string cell) =>
        !double.IsNaN(NumberReader.Peek(cell)) ? Kind.Number
        : NumberReader.IsMissing(cell) ? Kind.Missing
        : Stamp.Parse(cell) is { Date: not null } ? Kind.Date
        : Kind.Text;

    // The body's shape is that of the rows with a date, or if there are none, of those with a number.
    private static int FirstBodyRow(List<string[]> sample, Kind[][] kinds)
    {
        Kind[][] dated = [.. kinds.Where(row => row.Contains(Kind.Date))];
        Kind[][] numeric = [.. kinds.Where(row => row.Contains(Kind.Number))];

        // A date alone in its row is a title.
        Kind[][] body = 2 * dated.Count(row => row.Length > 1) >= numeric.Length ? dated : numeric;
        body = body[(body.Length / 3)..];
        int[] ColumnsOf(Kind kind) =>
            [
                .. Enumerable
                    .Range(0, body.Select(row => row.Length).DefaultIfEmpty().Max())
                    .Where(column =>
                        body.Count(row => row.ElementAtOrDefault(column) == kind) is > 0 and int count
                        && 2 * count > body.Count(row => row.ElementAtOrDefault(column) != Kind.Missing)
                    ),
            ];

        (int[] dates, int[] numbers) = (ColumnsOf(Kind.Date), ColumnsOf(Kind.Number));
        bool IsBody(Kind[] row) =>
            dates.Length > 0
                ? dates.Any(column => row.ElementAtOrDefault(column) == Kind.Date) && 2 * row.Length > body[^1].Length
                : numbers.Any(column => row.ElementAtOrDefault(column) == Kind.Number)
                    && numbers.All(column => row.ElementAtOrDefault(column) != Kind.Text);

        // A title may hold a date too, but then a header follows it: a row with text both where dates and where numbers belong.
        bool IsNames(Kind[] row) => dates.Concat(numbers).All(column => row.ElementAtOrDefault(column) == Kind.Text);
        int first = Array.FindIndex(kinds, IsBody);
        int names = Array.FindIndex(kinds, IsNames);
        bool titled =
            first >= 0
            && names > first
            && kinds[first..names].Count(IsBody) <= 3
            && kinds[names..].Count(IsBody) > 3
            && numbers.Length > 0;
        first = titled ? Array.FindIndex(kinds, names, IsBody) : first;

        // With no dates to tell, a first row with one faulty cell would pass for the header, and every time would move by a step.
        bool followsNames = dates.Length == 0 && names >= 0 && first > names + 1 && kinds[names + 1].Contains(Kind.Number);
        first = followsNames ? names + 1 : first;
        return first == 0 && dates.Length == 0 && AreIds(sample) ? 1 : first;
    }

    /// <summary>Whether a bare matrix's first row is distinct whole numbers unlike the rest.</summary>
    private static bool AreIds(List<string[]> sample)
    {
        double[] ids = [.. sample[0].SkipWhile(cell => cell.Length == 0).Select(cell => NumberReader.Peek(cell))];
        double[] rest =
        [
            .. sample
                .Skip(1)
                .SelectMany(row => row.TakeLast(ids.Length))
                .Select(cell => NumberReader.Peek(cell))
                .Where(value => !double.IsNaN(value)),
        ];
        if (rest.Length == 0 || !ids.All(double.IsInteger) || ids.Distinct().Count() < ids.Length)
        {
            return false;
        }

        bool numbered = ids.Length >= 3 && ids[0] is 0 or 1 && ids.Index().All(id => id.Item == ids[0] + id.Index);
        bool amongFractions =
            ids.Length >= 2
            && sample[0].All(cell => cell.All(char.IsAsciiDigit))
            && 10 * rest.Count(double.IsInteger) < 3 * rest.Length;
        return numbered
            || amongFractions
            || ids.Min() > 3 * Math.Max(rest.Max(), 30)
            || (ids.Length >= 2 && 3 * ids.Max() < rest.Min());
    }
}
