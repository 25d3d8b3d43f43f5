using System.Text.Json;

namespace TrafficTft;

/// <summary>The small records in a study's or a backtest's folder. They are indented, and written atomically.</summary>
internal static class JsonFile
{
    private static readonly JsonSerializerOptions Json = new(StoredFile.Json)
    {
        WriteIndented = true,
        Converters = { new StoredDiagnostic() },
    };

    public static void Write<TContent>(string file, TContent content) =>
        AtomicFile.WriteText(file, JsonSerializer.Serialize(content, Json));

    /// <exception cref="BadInputException">The file is damaged.</exception>
    public static TContent Read<TContent>(string file)
    {
        try
        {
            return JsonSerializer.Deserialize<TContent>(File.ReadAllText(file), Json) ?? throw new JsonException("It is empty.");
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{file} is damaged: {error.Message} Restore it from a copy. If it is a trial's or a fit's, deleting it reruns that one.",
                error
            );
        }
    }
}
