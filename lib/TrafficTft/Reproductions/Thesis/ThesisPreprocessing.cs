using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>The steps of section 4.1.2 of the thesis. Each returns a new table and leaves the one given as it was.</summary>
public static class ThesisPreprocessing
{
    private static readonly DateTime ReferenceDate = new(2025, 1, 1);
    private static readonly string[] Periods = ["Night", "Morning", "Afternoon", "Evening"];
    private static readonly string[] Seasons = ["Winter", "Spring", "Summer", "Fall"];

    /// <summary>Sorts by location and then by timestep.</summary>
    public static DataFrame OrderByLocation(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        (string[] locations, double[] timesteps) = (Labels(rows, ThesisColumns.Location), Numbers(rows, ThesisColumns.Timestep));
        return rows[
            RowNumbers(rows)
                .OrderBy(row => locations[row].Length)
                .ThenBy(row => locations[row], StringComparer.Ordinal)
                .ThenBy(row => timesteps[row])
        ];
    }

    /// <summary>Adds time_idx, which counts each location's rows from 0.</summary>
    public static DataFrame AddTimeIndex(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        var seen = new Dictionary<string, int>();
        return rows.With(
            Table
                .Of(Labels(rows, ThesisColumns.Location))
                .Column("time_idx", location => (seen[location] = seen.GetValueOrDefault(location) + 1) - 1)
        );
    }

    /// <summary>Adds date, day_of_week (0 is Monday) and is_weekend, taking each timestep as an hour from 1 January 2025, as the thesis does.</summary>
    public static DataFrame AddCalendar(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.With(
            Table
                .Of(Numbers(rows, ThesisColumns.Timestep).Select(ReferenceDate.AddHours))
                .Column("date", date => date)
                .Column("day_of_week", date => ((int)date.DayOfWeek + 6) % 7)
                .Column("is_weekend", date => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 1 : 0)
        );
    }

    /// <summary>Adds time_bucket, the number of the largest hour flag, and time_block: 1-6 Night, 7-12 Morning, 13-18 Afternoon, 19-24 Evening.</summary>
    public static DataFrame AddHourBlock(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        double[][] flags = [.. ThesisColumns.Hours.Select(name => Numbers(rows, name))];
        return rows.With(
            Table
                .Of(RowNumbers(rows).Select(row => Enumerable.Range(0, flags.Length).MaxBy(hour => flags[hour][row])))
                .Column("time_bucket", hour => hour + 1)
                .Column("time_block", hour => Periods[hour / 6])
        );
    }

    /// <summary>Adds month and season, from the column date.</summary>
    public static DataFrame AddSeason(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return rows.With(
            Table
                .Of(Column(rows, "date").Cast<DateTime>())
                .Column("month", date => date.Month)
                .Column("season", date => Seasons[date.Month % 12 / 3])
        );
    }

    /// <summary>Adds location_code, time_block_code and season_code: each label's place among its column's labels, sorted as text.</summary>
    public static DataFrame AddCategoryCodes(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        return new[] { ThesisColumns.Location, "time_block", "season" }.Aggregate(rows, (coded, name) =>
        {
            string[] labels = Labels(rows, name);
            string[] classes = [.. labels.Distinct().Order(StringComparer.Ordinal)];
            return coded.With(Table.Of(labels).Column($"{name}_code", label => Array.IndexOf(classes, label)));
        });
    }

    /// <summary>Keeps the rows that have a traffic value.</summary>
    public static DataFrame DropMissingTargets(this DataFrame rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        double[] traffic = Numbers(rows, ThesisColumns.Traffic);
        return rows[RowNumbers(rows).Where(row => !double.IsNaN(traffic[row]))];
    }

    /// <summary>Some of the columns, in the order given.</summary>
    public static DataFrame Pick(this DataFrame rows, params string[] columns)
    {
        ArgumentNullException.ThrowIfNull(rows);
        ArgumentNullException.ThrowIfNull(columns);
        return new(columns.Select(name => Column(rows, name)));
    }

    private static DataFrame With<TRow>(this DataFrame rows, Table<TRow> more)
    {
        DataFrameColumnCollection added = more.ToDataFrame().Columns;
        return new(rows.Columns.Where(column => added.IndexOf(column.Name) < 0).Concat(added));
    }

    private static IEnumerable<int> RowNumbers(DataFrame rows) => Enumerable.Range(0, (int)rows.Rows.Count);

    private static DataFrameColumn Column(DataFrame rows, string name) =>
        rows.Columns.IndexOf(name) >= 0
            ? rows.Columns[name]
            : throw new BadInputException($"The table has no column '{name}'. Run the step that adds it first.");

    private static string[] Labels(DataFrame rows, string name) => [.. Column(rows, name).Cast<string>()];

    private static double[] Numbers(DataFrame rows, string name) =>
        [.. Column(rows, name).Cast<double?>().Select(value => value ?? double.NaN)];
}
