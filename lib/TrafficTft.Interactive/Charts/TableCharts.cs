using System.Globalization;
using Microsoft.Data.Analysis;
using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Tables and charts of plain numbers. Each axis is a column and its label, which should give the unit.</summary>
public static class TableCharts
{
    /// <summary>A column for each public property of the rows, such as those of an anonymous type.</summary>
    public static DataFrame ToTable<TRow>(this IEnumerable<TRow> rows) =>
        typeof(TRow)
            .GetProperties()
            .Aggregate(Table.Of(rows), (table, property) => property.PropertyType == typeof(int)
                    ? table.Column(property.Name, row => (int)property.GetValue(row)!)
                : property.PropertyType == typeof(double) ? table.Column(property.Name, row => (double)property.GetValue(row)!)
                : property.PropertyType == typeof(DateTime)
                    ? table.Column(property.Name, row => (DateTime)property.GetValue(row)!)
                : table.Column(property.Name, row => Convert.ToString(property.GetValue(row), CultureInfo.InvariantCulture)))
            .ToDataFrame();

    /// <summary>One column against another, with a line for each value of the column <paramref name="by"/>.</summary>
    public static GenericChart PlotLine(
        this DataFrame table,
        string title,
        (string Column, string Label) x,
        (string Column, string Label) y,
        string? by = null,
        bool fromZero = true
    )
    {
        var figure = new Figure(title, x.Label, y.Label, Notebook.ShowsSimulatedData);
        figure.YAxis["rangemode"] = fromZero ? "tozero" : "normal";
        return Draw(figure, table, x.Column, y.Column, by, (name, xs, ys, colour) =>
            figure.Line(name, xs, ys, colour, markers: xs.Length <= 30)
        );
    }

    /// <summary>A bar for each row, grouped by the column <paramref name="by"/>.</summary>
    public static GenericChart PlotBars(
        this DataFrame table,
        string title,
        (string Column, string Label) x,
        (string Column, string Label) y,
        string? by = null
    )
    {
        var figure = new Figure(title, x.Label, y.Label, Notebook.ShowsSimulatedData);
        return Draw(figure, table, x.Column, y.Column, by, (name, xs, ys, colour) =>
            figure.Bars(name, xs.Select(TextOf), ys, colour)
        );
    }

    /// <summary>How often values fall in each range. The label should give their unit.</summary>
    public static GenericChart PlotHistogram(this IEnumerable<double> values, string title, string label) =>
        new Figure(title, label, "Count", Notebook.ShowsSimulatedData).Histogram(values).ToChart();

    private static string TextOf(object? cell) => Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "";

    private static GenericChart Draw(
        Figure figure,
        DataFrame table,
        string x,
        string y,
        string? by,
        Action<string, object?[], double[], string> add
    )
    {
        DataFrameColumn Column(string name) =>
            table.Columns.IndexOf(name) >= 0
                ? table[name]
                : throw new BadInputException(
                    $"The table has no column '{name}'. It has {Words.List(table.Columns.Select(column => column.Name))}."
                );
        foreach (
            (int index, IGrouping<string, int> rows) in Enumerable
                .Range(0, (int)table.Rows.Count)
                .GroupBy(row => by is null ? y : TextOf(Column(by)[row]))
                .Index()
        )
        {
            add(
                rows.Key,
                [.. rows.Select(row => Column(x)[row])],
                [.. rows.Select(row => (Column(y)[row] as IConvertible)?.ToDouble(null) ?? double.NaN)],
                Figure.Colour(index)
            );
        }

        return figure.ToChart();
    }
}
