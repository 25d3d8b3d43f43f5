namespace TrafficTft;

/// <summary>Rows that spaces separate, in which a date and the time after it are one cell, as they have one heading.</summary>
internal sealed class JoinedStampRows(RowReader spaced) : RowReader(spaced.Source)
{
    private List<string> _cells = [];

    public override int Line => spaced.Line;

    public override int Count => _cells.Count;

    public override char? Separator => spaced.Separator;

    public override string Description => spaced.Description;

    public override Diagnostic? Warning => spaced.Warning;

    public override ReadOnlySpan<char> this[int column] => column < _cells.Count ? _cells[column] : default;

    public override void Dispose() => spaced.Dispose();

    protected override bool Advance()
    {
        _cells = [];
        if (!spaced.Read())
        {
            return false;
        }

        foreach (string cell in spaced.ToArray())
        {
            bool mayContinue = _cells.Count > 0 && (cell.Contains(':') || cell.ToUpperInvariant() is "AM" or "PM");
            if (mayContinue && Stamp.Parse(_cells[^1]) is { Date: not null } && Stamp.Parse($"{_cells[^1]} {cell}") is not null)
            {
                _cells[^1] += $" {cell}";
            }
            else
            {
                _cells.Add(cell);
            }
        }

        return true;
    }
}
