using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Signs, in what a layout left unread, that it is the wrong one.</summary>
internal static partial class LayoutDoubts
{
    private const int LeastHourColumns = 12;

    /// <summary>Losing a digit leaves a tenth. This lies halfway to that, as ratios go.</summary>
    private const double CutShare = 0.32;

    public static IEnumerable<Diagnostic> Of(TrafficData data, IReadOnlyList<PlacedTable> tables, ReadOptions options)
    {
        IEnumerable<Diagnostic> First(Func<TableLayout, IEnumerable<Diagnostic>> find) =>
            tables.SelectMany(table => find(table.Layout)).Take(1);

        return
        [
            .. data.Times.StepsPerDay == 1 ? First(LostHours) : [],
            .. options.Value.Count == 0 ? First(HiddenSites) : [],
            .. options.Time.Count == 0 && data.Times[0].Ticks % data.Times.Step.Ticks != 0 ? First(OtherTimes) : [],
            .. options is { Latest: not null, Sensor: [] } ? First(MergedSensors) : [],
            .. options.CountRows ? SharedSteps(tables) : tables.SelectMany(CutNumber),
        ];
    }

    /// <param name="data">The finished data.</param>
    /// <param name="layouts">Of its tables, if the user did not choose their columns.</param>
    /// <param name="incomplete">The sum of the readings that were lost for want of another part.</param>
    public static IEnumerable<Diagnostic> LostTraffic(TrafficData data, IReadOnlyList<TableLayout> layouts, double incomplete)
    {
        // A heading such as "volume" says which column was meant, whatever stands beside it.
        bool isNamed = layouts.SelectMany(layout => layout.Values).All(value => ColumnNames.IsPlainMeasure(value.Column.Name));
        Column[] counts =
        [
            .. layouts
                .SelectMany(layout => layout.IsPems ? [] : layout.NotChosen)
                .Where(column => (!isNamed || ColumnNames.IsCount(column.Name)) && column.IsWhole && column.NegativeCells == 0),
        ];
        if (data.Quantity != Quantity.Count || (counts.Length == 0 && incomplete == 0))
        {
            yield break;
        }

        double read = data.Readings.Sum(series => series.Observed().Sum());
        if (counts.Sum(column => column.PositiveSum) > read)
        {
            yield return new(
                Finding.NotLikeTraffic,
                $"Most of what the file counts was not read: it is in {Words.List(counts.Select(column => column.Name).Distinct())}. Name the readings' columns with {Setting.Value}."
            );
        }

        if (incomplete > read)
        {
            yield return new(
                Finding.NotLikeTraffic,
                $"Most of the file's traffic was left out, in sums that lack a part or a step. Check {Setting.Sum} and {Setting.Resample}."
            );
        }
    }

    /// <summary>For a table that gave daily readings: signs that it holds finer ones.</summary>
    private static IEnumerable<Diagnostic> LostHours(TableLayout layout)
    {
        int CellsBy(IEnumerable<Column> key) => layout.Time.Moments.And(Partition.Of(layout.Table.Rows, key)).Count;

        Column[] numbered = [.. layout.Table.Columns.Where(column => column.IsNumeric && HourHeading().IsMatch(column.Name))];
        Column? clock = layout.Free.FirstOrDefault(column =>
            ColumnNames.IsPartOfDay(column.Name) && CellsBy([.. layout.Key, column]) > 2 * CellsBy(layout.Key)
        );
        if (clock is not null && !layout.CountsRows)
        {
            yield return new(
                Finding.NotLikeTraffic,
                $"{layout.Table.Source} was read as daily, but '{clock.Name}' seems to hold times of day. Name it after the date in {Setting.Time}."
            );
        }
        else if (numbered.Length >= LeastHourColumns && !layout.IsRowPerDay)
        {
            yield return new(
                Finding.NotLikeTraffic,
                $"{layout.Table.Source} was read as daily, but the columns from '{numbered[0].Name}' on seem to be hours. "
                    + $"Head them with times of day, such as 07:00, and leave {Setting.Value} out."
            );
        }
    }

    /// <summary>A site that is unread, while a column named as its direction is read.</summary>
    private static IEnumerable<Diagnostic> HiddenSites(TableLayout layout) =>
        Finding.NotLikeTraffic.For(
            from site in layout.IsColumnPerSensor ? layout.Free : []
            where site.IsNumeric && !ColumnNames.IsId(site.Name) && !ColumnNames.IsTotal(site.Name)
            where layout.Values.Any(value => PartNames.Extends(value.Column.Name, site.Name))
            select site.Name,
            names => $"{names}: the site's own column was not read, and its parts were. Choose the columns with {Setting.Value}."
        );

    /// <summary>For steps that do not start with the clock's: another column of times that do.</summary>
    private static IEnumerable<Diagnostic> OtherTimes(TableLayout layout) =>
        from column in layout.Free
        where
            !column.IsNumeric
            && !column.IsConstant
            && column.Mostly(label => Stamp.Parse(label) is { Date: not null, Clock.Seconds: 0 })
        where !ColumnNames.IsEnd(column.Name) && column.Sample().Any(label => Stamp.Parse(label)?.Clock?.Minutes == 0)
        select new Diagnostic(
            Finding.NotLikeTraffic,
            $"The steps do not start on the hour, and the times in '{column.Name}' do. If those are the readings' times, name them with {Setting.Time}."
        );

    /// <summary>Rows that were taken for corrections, and mostly differ in a label.</summary>
    private static IEnumerable<Diagnostic> MergedSensors(TableLayout layout)
    {
        int rows = layout.Table.Rows;
        Partition cells = layout.Time.Moments.And(Partition.Of(rows, layout.Key));
        return from column in layout.Free
            where
                cells.Count < rows
                && (!column.IsNumeric || ColumnNames.IsId(column.Name))
                && !ColumnNames.MentionsAside(column.Name)
            let labels = column.Partition()
            where 4 * labels.Count <= rows && 2 * (cells.And(labels).Count - cells.Count) > rows - cells.Count
            select new Diagnostic(
                Finding.NotLikeTraffic,
                $"Rows that differ in '{column.Name}' were taken for corrections of each other. If it names the sensor, give {Setting.Sensor}."
            );
    }

    /// <summary>A last line with no line end, whose last number is a digit shorter than the sensor's reading before it.</summary>
    private static IEnumerable<Diagnostic> CutNumber(PlacedTable table)
    {
        TableLayout layout = table.Layout;
        Column column = layout.Table.Columns[^1];
        int last = layout.Table.Rows - 1;
        if (!layout.EndsMidLine || layout.Values[^1].Column != column || !double.IsInteger(column[last]))
        {
            yield break;
        }

        double before = Enumerable
            .Range(0, last)
            .Where(row => table.Sensors.Groups[row] == table.Sensors.Groups[last] && column[row] >= 0)
            .Select(row => column[row])
            .LastOrDefault();
        if (before >= 10 && column[last] < CutShare * before)
        {
            yield return new(
                Finding.NotLikeTraffic,
                $"{layout.Table.Source}, line {layout.Table.LineOf(last)}: the file ends with no line end, and its last reading is {column[last]} after {before}. It may have been cut off inside that number."
            );
        }
    }

    /// <summary>Files of vehicles may meet within a step. Sharing more, they may list the same vehicles.</summary>
    private static IEnumerable<Diagnostic> SharedSteps(IReadOnlyList<PlacedTable> tables) =>
        Finding.NotLikeTraffic.For(
            from cell in tables
                .Where(_ => tables.Count > 1)
                .SelectMany(table => table.SomeReadings().Select(reading => reading.Cell).Distinct())
                .CountBy(cell => cell)
            where cell.Value > 1 && cell.Key.Label.Length > 0
            group cell by cell.Key.Label into sensor
            where sensor.Count() > 2 * tables.Count
            select sensor.Key,
            names =>
                $"Several files list vehicles at {names} for the same times, and they were added up. If the exports overlap, leave one out."
        );

    /// <summary>Such as H7, 7h, or two hours with anything between.</summary>
    [GeneratedRegex(
        @"^(?:(?:h|hr|hour|std|stunde|uur|heure)[\s_.-]*[0-2]?[0-9]|[0-2]?[0-9]\s?h|\D{0,8}[0-2][0-9]\D{1,5}[0-2][0-9]\D{0,4})$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex HourHeading();
}
