namespace TrafficTft;

/// <summary>All the nodes of a document that have one path from its root.</summary>
internal sealed class NodeKind
{
    private readonly Dictionary<(string Name, bool IsValue), NodeKind> _children = [];
    private Node? _lastParent;

    private NodeKind(string name, NodeKind? parent)
    {
        Name = name;
        Parent = parent;
        IsRepeated = parent is null || name.Length == 0;
    }

    public string Name { get; }

    public NodeKind? Parent { get; }

    /// <summary>Whether one parent may have several.</summary>
    public bool IsRepeated { get; private set; }

    public bool IsValue { get; private init; }

    public long Values { get; private set; }

    public long Numbers { get; private set; }

    /// <summary>The first value that is not empty.</summary>
    public string? Example { get; private set; }

    /// <summary>Its own name, or for the items of a list that of the list.</summary>
    public string Label => Name.Length > 0 ? Name : Parent?.Label ?? "";

    /// <summary>This kind, its parent, and so on up to the root.</summary>
    public IEnumerable<NodeKind> Lineage => Parent is null ? [this] : Parent.Lineage.Prepend(this);

    /// <summary>This kind and all below it.</summary>
    public IEnumerable<NodeKind> All => _children.Values.SelectMany(child => child.All).Prepend(this);

    /// <summary>The values that each node of this kind has once, however deep.</summary>
    public IEnumerable<NodeKind> Fields =>
        _children.Values.Where(child => !child.IsRepeated).SelectMany(child => child.IsValue ? [child] : child.Fields);

    /// <exception cref="InvalidDataException">There are more kinds than a table may have columns.</exception>
    public static NodeKind Of(Node root)
    {
        var kind = new NodeKind(root.Name, null);
        int kinds = 0;
        kind.Add(root, ref kinds);
        return kind;
    }

    public NodeKind Child(Node node) => _children[(node.Name, node.Children is null)];

    private void Add(Node node, ref int kinds)
    {
        if (node.Children is null)
        {
            Values++;
            Numbers += node.IsNumber ? 1 : 0;
            Example ??= node.Text is "" ? null : node.Text;
            return;
        }

        foreach (Node child in node.Children)
        {
            if (!_children.TryGetValue((child.Name, child.Children is null), out NodeKind? kind))
            {
                kind =
                    ++kinds <= ReadingLimits.Columns
                        ? new(child.Name, this) { IsValue = child.Children is null }
                        : throw new InvalidDataException(
                            $"it has more than the limit of {Words.Count(ReadingLimits.Columns, "kind")} of field"
                        );
                _children[(child.Name, child.Children is null)] = kind;
            }

            kind.IsRepeated |= kind._lastParent == node;
            kind._lastParent = node;
            kind.Add(child, ref kinds);
        }
    }
}
