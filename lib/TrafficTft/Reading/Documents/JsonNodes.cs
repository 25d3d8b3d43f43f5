using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Reads JSON, or JSON Lines, as a list of its top values.</summary>
internal sealed partial class JsonNodes
{
    private static readonly JsonReaderOptions Syntax = new()
    {
        AllowMultipleValues = true,
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = ReadingLimits.Depth + 1,
    };

    private readonly byte[] _bytes;
    private readonly Dictionary<string, string> _names = [];
    private int _counted;
    private int _line = 1;

    private JsonNodes(string text) =>
        _bytes = Encoding.UTF8.GetBytes(
            text.Contains("NaN", StringComparison.Ordinal) ? PythonsNaN().Replace(text, "null") : text
        );

    /// <exception cref="BadInputException">It is not valid, or nested too deep.</exception>
    public static Node Read(string source, string text)
    {
        try
        {
            Node[] tops = new JsonNodes(text).Tops();
            Node root = tops is [{ Children: not null } only] ? only : Node.Holding("", 1, tops);
            JsonShapes.MakeRecords(root);
            return root;
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new BadInputException(
                $"{source}, line {(error as JsonException)?.LineNumber + 1 ?? 1}: the JSON is cut off or damaged. Export it again.",
                error
            );
        }
        catch (InvalidDataException error)
        {
            throw new BadInputException($"{source}: {error.Message}. Export the readings as a flat list.", error);
        }
    }

    /// <summary>Whether the first part of a file is JSON, with no number in any other text after it.</summary>
    public static bool HoldsEveryNumberOf(string start)
    {
        byte[] bytes = new JsonNodes(start)._bytes;
        var reader = new Utf8JsonReader(bytes, isFinalBlock: false, new(Syntax));
        try
        {
            while (reader.Read()) { }
            return true;
        }
        catch (JsonException)
        {
            return !bytes.AsSpan((int)reader.BytesConsumed).ContainsAnyInRange((byte)'0', (byte)'9');
        }
    }

    /// <summary>Python writes this for a missing value, though JSON has no such word.</summary>
    [GeneratedRegex(@"(?<=[:\[,] ?|^[ \t]+)NaN(?=\s*[,}\]])", RegexOptions.Multiline)]
    private static partial Regex PythonsNaN();

    private Node[] Tops()
    {
        var reader = new Utf8JsonReader(_bytes, Syntax);
        List<Node> tops = [];
        while (reader.Read())
        {
            tops.Add(Value(ref reader, ""));
        }

        return [.. tops];
    }

    private Node Value(ref Utf8JsonReader reader, string name)
    {
        _line += _bytes.AsSpan(_counted..(int)reader.TokenStartIndex).Count((byte)'\n');
        _counted = (int)reader.TokenStartIndex;
        return reader.TokenType switch
        {
            JsonTokenType.StartObject or JsonTokenType.StartArray => Holder(ref reader, name),
            JsonTokenType.Number => new(name, _line) { Text = Encoding.UTF8.GetString(reader.ValueSpan), IsNumber = true },
            JsonTokenType.String => new(name, _line) { Text = reader.GetString()!.Trim() },
            JsonTokenType.Null => new(name, _line) { Text = "" },
            _ => new(name, _line) { Text = reader.GetBoolean() ? "true" : "false" },
        };
    }

    private Node Holder(ref Utf8JsonReader reader, string name)
    {
        ReadingLimits.RequireDepth(reader.CurrentDepth);
        var holder = new Node(name, _line) { Children = [] };
        while (reader.Read() && reader.TokenType is not (JsonTokenType.EndObject or JsonTokenType.EndArray))
        {
            string field = "";
            if (reader.TokenType == JsonTokenType.PropertyName)
            {
                // Millions of records share a few names.
                field = reader.GetString() is { Length: > 0 } given ? given : " ";
                field = _names.TryAdd(field, field) ? field : _names[field];
                reader.Read();
            }

            holder.Children.Add(Value(ref reader, field));
        }

        return holder;
    }
}
