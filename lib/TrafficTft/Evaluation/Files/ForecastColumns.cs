using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>One model's forecasts in a table.</summary>
/// <param name="Name">The model's.</param>
/// <param name="Point">Its point forecasts.</param>
/// <param name="Quantiles">By level.</param>
/// <param name="Rows">The rows that are its own.</param>
internal sealed record ModelColumns(
    string Name,
    Column Point,
    IReadOnlyDictionary<double, Column> Quantiles,
    IReadOnlyList<int> Rows
);

/// <summary>The roles of the columns in a table of forecasts, in our layout or in Nixtla's.</summary>
internal sealed partial record ForecastColumns(Column Sensor, Column Origin, Column Time, IReadOnlyList<ModelColumns> Models)
{
    /// <summary>The readings, as the forecasts' maker saw them.</summary>
    public Column? Actual { get; init; }

    /// <summary>The steps ahead.</summary>
    public Column? Step { get; init; }

    /// <exception cref="BadInputException">The table has neither layout, or text among its forecasts.</exception>
    public static ForecastColumns Of(RawTable table, ReadingLog log)
    {
        bool isNixtlas = Named(table, "unique_id") is not null || Named(table, "ds") is not null;
        ForecastColumns columns = isNixtlas ? OfNixtla(table, log) : OfOurs(table);
        foreach (Column column in columns.Models.SelectMany(model => model.Quantiles.Values.Append(model.Point)))
        {
            if (column.FirstTextRow is { } row)
            {
                throw table.Error(
                    row,
                    $"'{Words.Excerpt(column.LabelAt(row))}' in the column '{column.Name}' is not a number. Correct it, or leave the cell empty."
                );
            }
        }

        return columns;
    }

    private static Column? Named(RawTable table, string name) =>
        table.Columns.FirstOrDefault(column => column.Name.Trim().Equals(name, StringComparison.OrdinalIgnoreCase));

    private static Column Required(RawTable table, string name) =>
        Named(table, name)
        ?? throw table.Error(
            $"there is no column '{name}'. Forecasts need the columns sensor, origin, time and forecast, or unique_id, ds, cutoff and one for each model. "
                + $"The origin or cutoff is the time of the last reading that a forecast used. The file has {Words.List(table.Columns.Select(column => column.Name))}."
        );

    private static ForecastColumns OfOurs(RawTable table)
    {
        Column sensor = Required(table, "sensor");
        Column origin = Required(table, "origin");
        Column time = Required(table, "time");
        Column point = Required(table, "forecast");
        var quantiles = new Dictionary<double, Column>();
        foreach (Column column in table.Columns)
        {
            if (OurLevel().Match(column.Name) is { Success: true } level)
            {
                quantiles[NumberOf(level.Groups[1])] = column;
            }
        }

        Column? names = Named(table, "model");
        string unnamed = Path.GetFileName(table.Source).Split('.')[0];
        ModelColumns[] models =
        [
            .. Enumerable
                .Range(0, table.Rows)
                .GroupBy(row => names?.LabelAt(row) is { Length: > 0 } name ? name : unnamed)
                .Select(rows => new ModelColumns(rows.Key, point, quantiles, [.. rows])),
        ];
        return new(sensor, origin, time, models) { Actual = Named(table, "actual"), Step = Named(table, "step") };
    }

    private static ForecastColumns OfNixtla(RawTable table, ReadingLog log)
    {
        Column sensor = Required(table, "unique_id");
        Column time = Required(table, "ds");
        Column origin = Required(table, "cutoff");
        Column? actual = Named(table, "y");
        Column[] others =
        [
            .. table
                .Columns.Except([sensor, time, origin, actual])
                .OfType<Column>()
                .Where(column => !RowNumbers().IsMatch(column.Name)),
        ];
        int[] rows = [.. Enumerable.Range(0, table.Rows)];

        List<ModelColumns> models = [];
        foreach (IGrouping<string, Column> own in others.GroupBy(column => NixtlaLevel().Replace(column.Name, "")))
        {
            Dictionary<double, Column> quantiles = own.Where(column => column.Name != own.Key)
                .DistinctBy(LevelOf)
                .ToDictionary(LevelOf);
            if (
                (own.FirstOrDefault(column => column.Name == own.Key) ?? quantiles.GetValueOrDefault(0.5)) is
                { NumberCells: > 0 } point
            )
            {
                // The point forecast stands in for a median that is not given, so that the pinball loss has the same levels as ours.
                quantiles.TryAdd(0.5, point);
                models.Add(new(own.Key, point, quantiles, rows));
            }
            else
            {
                log.Warn(Finding.LeftOut, $"{table.Source}: '{own.Key}' has no point forecasts, and is left out.");
            }
        }

        return models.Count > 0
            ? new(sensor, origin, time, models) { Actual = actual }
            : throw table.Error("there is no column of forecasts beside unique_id, ds, cutoff and y. Add one for each model.");
    }

    /// <summary>The band of 80% lies between the levels 0.1 and 0.9.</summary>
    private static double LevelOf(Column column)
    {
        GroupCollection parts = NixtlaLevel().Match(column.Name).Groups;
        if (parts["level"].Success || parts["percent"].Success)
        {
            return parts["level"].Success ? NumberOf(parts["level"]) : Math.Round(NumberOf(parts["percent"]) / 100, 9);
        }

        double reach = parts["share"].Success ? NumberOf(parts["share"]) / 200 : 0;
        return Math.Round(parts["side"].Value == "lo" ? 0.5 - reach : 0.5 + reach, 9);
    }

    private static double NumberOf(Group digits) => double.Parse(digits.Value.Replace(',', '.'), CultureInfo.InvariantCulture);

    [GeneratedRegex(@"^[qQ](0[.,][0-9]+)\z")]
    private static partial Regex OurLevel();

    [GeneratedRegex(
        @"(?:-median|-(?<side>lo|hi)-(?<share>[0-9]{1,2}(?:\.[0-9]+)?)|[-_]ql(?<level>0\.[0-9]+)|-q-(?<percent>[0-9]{1,2}(?:\.[0-9]+)?))\z"
    )]
    private static partial Regex NixtlaLevel();

    /// <summary>What pandas calls its index, and what we call a column with no name.</summary>
    [GeneratedRegex(@"^(index|level_0|Unnamed: [0-9]+|__index_level_[0-9]+__|column [0-9]+)\z")]
    private static partial Regex RowNumbers();
}
