using System.Globalization;

namespace TrafficTft;

/// <summary>Rewrites the other ways in which JSON holds a table as lists of records.</summary>
internal static class JsonShapes
{
    public static void MakeRecords(Node node)
    {
        if (node.Children is not [_, ..] children)
        {
            return;
        }

        NameTheCellsOfRows(children);
        children.ForEach(MakeRecords);
        if (node.IsList)
        {
            children.Where(row => row.IsListOfValues).ToList().ForEach(row => NameCells(row, []));
        }
        else if (children.Count >= 2 && children.Index().All(child => child.Item.Name == Csv.Number(child.Index)))
        {
            children.ForEach(child => child.Name = "");
        }
        else if (children.All(child => IsTime(child.Name)))
        {
            node.Children = [.. children.Select(child => Keyed("time", child))];
        }
        else if (children.Count >= 2 && children.All(HoldsRecords) && children.DistinctBy(ShapeOf).Count() == 1)
        {
            node.Children = [.. children.Select(child => Keyed("sensor", child))];
        }
        else
        {
            ZipColumns(node);
        }
    }

    private static bool IsTime(string text) =>
        (text.Length >= 8 && text.All(char.IsAsciiDigit) ? NumberStamps.Parse(text, default) : Stamp.Parse(text)) is not null;

    private static bool HoldsRecords(Node node) => node.IsList ? !node.IsListOfValues : node.Children?.Any(HoldsRecords) == true;

    private static string ShapeOf(Node node) =>
        node.IsList ? $"[{ShapeOf(node.Children![0])}]" : string.Join(',', node.Children?.Select(child => child.Name) ?? []);

    /// <summary>An entry of a map, as a record with its key for a field.</summary>
    private static Node Keyed(string field, Node entry)
    {
        var key = new Node(field, entry.Line) { Text = entry.Name };
        return Node.Holding(
            "",
            entry.Line,
            entry.Children is null || entry.IsList ? [key, entry.Named("value")] : [key, .. entry.Children]
        );
    }

    /// <summary>Rows as lists, under a list of the columns' names and beside one of the rows' labels, as pandas splits a frame.</summary>
    private static void NameTheCellsOfRows(List<Node> fields)
    {
        Node? names = fields.Find(field => field.Name is "columns" or "fields" or "header" or "headers" && field.IsListOfValues);
        Node? rows = fields.Find(field =>
            field.IsList && field.Children!.All(row => row.Children?.Count == names?.Children!.Count && row.IsListOfValues)
        );
        if (names is null || rows is null)
        {
            return;
        }

        rows.Children!.ForEach(row => NameCells(row, names.Children!));
        fields.Remove(names);
        if (
            fields.Find(field =>
                field is { Name: "index", IsListOfValues: true } && field.Children!.Count == rows.Children.Count
            ) is
            { } index
        )
        {
            string name = IsTime(index.Children![0].Text!) ? "time" : "index";
            rows.Children.Zip(index.Children).ToList().ForEach(row => row.First.Children!.Insert(0, row.Second.Named(name)));
            fields.Remove(index);
        }
    }

    private static void NameCells(Node row, List<Node> names)
    {
        foreach ((int index, Node cell) in row.Children!.Index())
        {
            cell.Name =
                names.ElementAtOrDefault(index)?.Text is { Length: > 0 } name ? name
                : index == 0 && IsTime(cell.Text!) ? "time"
                : string.Create(CultureInfo.InvariantCulture, $"column {index + 1}");
        }
    }

    /// <summary>Lists of equal length, one of which holds times, are the columns of a table.</summary>
    private static void ZipColumns(Node node)
    {
        List<Node> fields = node.Children!;
        if (fields.Find(field => field.IsListOfValues && IsTime(field.Children![0].Text!)) is not { Children.Count: var rows })
        {
            return;
        }

        Node[] columns = [.. fields.Where(field => field.IsListOfValues && field.Children!.Count == rows)];
        if (columns.Length >= 2)
        {
            Node RowAt(int row) =>
                Node.Holding(
                    "",
                    columns[0].Children![row].Line,
                    columns.Select(column => column.Children![row].Named(column.Name))
                );

            node.Children = [.. fields.Except(columns), Node.Holding("rows", node.Line, Enumerable.Range(0, rows).Select(RowAt))];
        }
    }
}
