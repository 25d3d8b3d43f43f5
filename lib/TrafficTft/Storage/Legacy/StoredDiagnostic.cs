using System.Text.Json;
using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>A diagnostic as a backtest's folder holds it. A folder of format version 1 has a sentence in its place.</summary>
internal sealed class StoredDiagnostic : JsonConverter<Diagnostic>
{
    public override Diagnostic Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType == JsonTokenType.String)
        {
            return new(Finding.Earlier, $"{reader.GetString()}");
        }

        Shape stored = JsonSerializer.Deserialize<Shape>(ref reader, options)!;
        return new(stored.Code, $"{new Setting(stored.InTool, stored.Message)}", stored.Sensors)
        {
            From = stored.From,
            To = stored.To,
        };
    }

    public override void Write(Utf8JsonWriter writer, Diagnostic value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(
            writer,
            new Shape(value.Finding, value.Sensors, value.From, value.To, value.Message, value.InTool),
            options
        );

    private sealed record Shape(
        Finding Code,
        IReadOnlyList<string> Sensors,
        DateTime? From,
        DateTime? To,
        string Message,
        string InTool
    );
}
