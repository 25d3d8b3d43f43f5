using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace TrafficTft.Cli;

/// <summary>A cell of a Jupyter notebook.</summary>
internal sealed record NotebookCell(JsonObject Json)
{
    public string Type => (string?)Json["cell_type"] ?? "";

    public string Source => NotebookFile.TextOf(Json["source"]);

    public bool HoldsParameters => Json["metadata"]?["tags"]?.AsArray().Any(tag => (string?)tag == "parameters") ?? false;

    public IEnumerable<JsonObject> Outputs => (Json["outputs"] as JsonArray ?? []).OfType<JsonObject>();
}

/// <summary>A Jupyter notebook, kept as JSON so that everything but its outputs is written back as it was read.</summary>
internal sealed partial class NotebookFile
{
    private static readonly JsonSerializerOptions JupyterStyle = new()
    {
        WriteIndented = true,
        IndentSize = 1,
        NewLine = "\n",
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
    };
    private readonly JsonNode _json;

    private NotebookFile(string path, JsonNode json)
    {
        (Path, _json) = (System.IO.Path.GetFullPath(path), json);
        Cells =
        [
            .. (json["cells"] ?? throw new JsonException("It has no cells."))
                .AsArray()
                .Select(cell => new NotebookCell((cell ?? throw new JsonException("A cell is null.")).AsObject())),
        ];
        Parameters = [.. Cells.Where(cell => cell.HoldsParameters).SelectMany(cell => DeclaredIn(cell.Source))];
        Title = Cells
            .Select(cell => (cell.Type, Heading: Heading().Match(cell.Source)))
            .ToList()
            .Find(cell => cell is { Type: "markdown", Heading.Success: true })
            .Heading?.Groups[1]
            .Value.Trim()
            ?? Name;
    }

    public string Path { get; }

    public string Name => System.IO.Path.GetFileNameWithoutExtension(Path);

    public string Title { get; }

    public IReadOnlyList<NotebookCell> Cells { get; }

    /// <summary>The variables declared in cells tagged 'parameters'.</summary>
    public IReadOnlyList<string> Parameters { get; }

    public bool HasError => Cells.SelectMany(cell => cell.Outputs).Any(output => (string?)output["output_type"] == "error");

    public static NotebookFile Read(string path)
    {
        BadInputException.ThrowUnless(File.Exists(path), $"There is no file {path}.");
        try
        {
            return new NotebookFile(path, JsonNode.Parse(File.ReadAllText(path)) ?? throw new JsonException("It is empty."));
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            throw new BadInputException($"{path} is not a Jupyter notebook: {error.Message} Save it as .ipynb.", error);
        }
    }

    /// <summary>Jupyter stores text whole, or as a list of lines.</summary>
    public static string TextOf(JsonNode? text) =>
        text is JsonArray lines ? string.Concat(lines.Select(line => (string?)line)) : (string?)text ?? "";

    public static IEnumerable<string> DeclaredIn(string source) =>
        Declaration().Matches(source).Select(match => match.Groups[1].Value);

    public void Write(string path) => AtomicFile.WriteText(path, _json.ToJsonString(JupyterStyle) + "\n");

    [GeneratedRegex(@"^\s*[\w\[\]?]+\s+(\w+)\s*=", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"^# (.+)$", RegexOptions.Multiline)]
    private static partial Regex Heading();
}
