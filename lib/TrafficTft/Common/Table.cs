using Microsoft.Data.Analysis;

namespace TrafficTft;

internal static class Table
{
    public static Table<TRow> Of<TRow>(IEnumerable<TRow> rows) => new([.. rows]);
}

/// <summary>Builds a DataFrame from rows, a column at a time. NaN becomes an empty cell.</summary>
internal sealed class Table<TRow>(TRow[] rows)
{
    private readonly List<DataFrameColumn> _columns = [];

    public Table<TRow> Column(string name, Func<TRow, string?> cell) => Add(new StringDataFrameColumn(name, rows.Select(cell)));

    public Table<TRow> Column(string name, Func<TRow, int> cell) => Add(new Int32DataFrameColumn(name, rows.Select(cell)));

    public Table<TRow> Column(string name, Func<TRow, DateTime?> cell) =>
        Add(new DateTimeDataFrameColumn(name, rows.Select(cell)));

    public Table<TRow> Column(string name, Func<TRow, double> cell) =>
        Add(new DoubleDataFrameColumn(name, rows.Select(cell).Select(value => double.IsNaN(value) ? default(double?) : value)));

    public DataFrame ToDataFrame() => new(_columns);

    private Table<TRow> Add(DataFrameColumn column)
    {
        _columns.Add(column);
        return this;
    }
}
