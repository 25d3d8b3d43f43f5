namespace TrafficTft;

/// <summary>Rows that another reader has split into cells.</summary>
internal class ListedRows(string source, string description, IEnumerable<(int Line, string[] Cells)> rows) : RowReader(source)
{
    private readonly IEnumerator<(int Line, string[] Cells)> _rows = rows.GetEnumerator();
    private (int Line, string[] Cells) _row = (0, []);

    public override int Line => _row.Line;

    public override int Count => _row.Cells.Length;

    public override string Description => description;

    public override ReadOnlySpan<char> this[int column] => column < Count ? _row.Cells[column] : default;

    public override void Dispose() => _rows.Dispose();

    protected override bool Advance()
    {
        bool hasRow = _rows.MoveNext();
        _row = hasRow ? _rows.Current : _row;
        return hasRow;
    }
}
