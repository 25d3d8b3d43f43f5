namespace TrafficTft;

/// <summary>An element of a JSON or XML document: a value, or a holder of others. The items of a list have no name.</summary>
internal sealed class Node(string name, int line)
{
    public string Name { get; set; } = name;

    public int Line { get; } = line;

    /// <summary>Null for a holder.</summary>
    public string? Text { get; init; }

    /// <summary>Whether the text is a number with a decimal point, if it has any mark.</summary>
    public bool IsNumber { get; init; }

    /// <summary>Null for a value.</summary>
    public List<Node>? Children { get; set; }

    public bool IsList => Children is [{ Name: "" }, ..];

    public bool IsListOfValues => IsList && Children!.All(child => child.Children is null);

    public static Node Holding(string name, int line, IEnumerable<Node> children) => new(name, line) { Children = [.. children] };

    public Node Named(string other)
    {
        Name = other;
        return this;
    }
}
