using System.Text.Json;
using System.Text.Json.Serialization.Metadata;

namespace TrafficTft;

/// <summary>An app may turn JSON's reflection off as a default, so the library asks for it by name wherever it serializes.</summary>
internal static class PlainJson
{
    public static JsonSerializerOptions Options { get; } = new() { TypeInfoResolver = new DefaultJsonTypeInfoResolver() };
}
