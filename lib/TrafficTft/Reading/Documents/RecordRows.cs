namespace TrafficTft;

/// <summary>
/// A document as a table. The rows are the kind of record that has a time and the most values, and each takes on the ids and times
/// of the records that hold it.
/// </summary>
internal sealed class RecordRows : RowReader
{
    private readonly NodeKind[] _path;
    private readonly Dictionary<NodeKind, int> _columns;
    private readonly IEnumerator<(int Line, Node?[] Cells)> _rows;

    public RecordRows(string source, string format, Node root)
        : base(source)
    {
        NodeKind top = NodeKind.Of(root);
        NodeKind[] lists =
        [
            .. top.All.Where(kind => kind is { IsRepeated: true, IsValue: false } && !kind.Lineage.Any(IsGeometry)),
        ];
        NodeKind record = lists.MaxBy(kind => (ColumnsOf(kind).Any(IsTime), kind.Fields.Sum(field => field.Values)))!;
        NodeKind[] columns = ColumnsOf(record);
        _path = [.. record.Lineage.Reverse()];
        _columns = columns.Index().ToDictionary(column => column.Item, column => column.Index);
        Node?[] header = [.. NamesOf(columns).Select(name => new Node("", 1) { Text = name })];
        _rows = RowsUnder(root, 0, new Node?[columns.Length]).Prepend((1, header)).GetEnumerator();

        Description = record.Label.Length > 0 ? $"{format}, with a row for each '{Words.Excerpt(record.Label)}'" : format;
        NumbersLeftOut = top.All.Except(columns).Sum(kind => kind.Numbers);
        string[] others =
        [
            .. from list in lists.Except(_path)
            where list.Fields.Any(IsTime) && list.Fields.Any(field => field.Numbers > 1)
            select list.Label,
        ];
        Warning =
            others.Length == 0
                ? null
                : new(
                    Finding.LeftOut,
                    $"{source}: the records in {Words.List(others)} have times too, and were not read. To read them, save them apart."
                );
    }

    public override int Line => _rows.Current.Line;

    public override int Count => _columns.Count;

    public override string Description { get; }

    public override Diagnostic? Warning { get; }

    public override bool StartsWithHeader => true;

    public override ReadOnlySpan<char> this[int column] => column < Count ? _rows.Current.Cells[column]?.Text : default;

    public override bool IsStoredFraction(int column) => this[column].Contains('.') && _rows.Current.Cells[column]!.IsNumber;

    public override void Dispose() => _rows.Dispose();

    protected override bool Advance() => _rows.MoveNext();

    private static bool IsGeometry(NodeKind kind) => kind.Name is "geometry" or "coordinates";

    private static bool IsTime(NodeKind field) =>
        ColumnNames.IsTime(field.Name)
        || ElapsedSeconds.IsHeading(field.Name)
        || Stamp.Parse(field.Example ?? "") is { Date: not null };

    /// <summary>Another number of a holder, such as a page's count of results, would pass for a reading.</summary>
    private static NodeKind[] ColumnsOf(NodeKind record)
    {
        static bool Describes(NodeKind field) =>
            field.Numbers == 0
            || IsTime(field)
            || ColumnNames.IsId(field.Name)
            || ColumnNames.IsEnd(field.Name)
            || ColumnNames.Is(field.Name, $"{ColumnNames.Years} {ColumnNames.Months} {ColumnNames.Days} hour device");

        IEnumerable<NodeKind> holders = record.Lineage.Skip(1).Reverse().Where(kind => kind.IsRepeated);
        return [.. holders.SelectMany(holder => holder.Fields).Where(Describes), .. record.Fields];
    }

    /// <summary>Fields that share a name are told apart by that of their holder.</summary>
    private static IEnumerable<string> NamesOf(NodeKind[] columns)
    {
        Dictionary<string, int> uses = columns.CountBy(column => column.Name).ToDictionary();
        return columns.Select(column => uses[column.Name] > 1 ? $"{column.Parent!.Label} {column.Name}".Trim() : column.Name);
    }

    private IEnumerable<(int Line, Node?[] Cells)> RowsUnder(Node node, int level, Node?[] inherited)
    {
        Node?[] cells = [.. inherited];
        Fill(cells, node, _path[level]);
        return level == _path.Length - 1
            ? [(node.Line, cells)]
            : node.Children!.Where(child => _path[level].Child(child) == _path[level + 1])
                .SelectMany(child => RowsUnder(child, level + 1, cells));
    }

    private void Fill(Node?[] cells, Node node, NodeKind kind)
    {
        foreach (Node child in node.Children!)
        {
            NodeKind own = kind.Child(child);
            if (_columns.TryGetValue(own, out int column))
            {
                cells[column] = child;
            }
            else if (own is { IsRepeated: false, IsValue: false })
            {
                Fill(cells, child, own);
            }
        }
    }
}
