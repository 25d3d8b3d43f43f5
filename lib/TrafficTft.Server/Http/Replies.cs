using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace TrafficTft.Server;

/// <summary>Why a request was refused, with the remedy.</summary>
internal sealed record Refusal(string Error);

/// <summary>Ends a request with another status than 400, which is that of <see cref="BadInputException"/>.</summary>
internal sealed class RefusedException(int status, string message) : Exception(message)
{
    public int Status => status;
}

internal static class Replies
{
    public static JsonSerializerOptions Json { get; } =
        Configured(new() { TypeInfoResolver = PlainJson.Options.TypeInfoResolver });

    public static JsonSerializerOptions Configured(JsonSerializerOptions json)
    {
        json.PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower;
        json.Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping;
        json.NumberHandling = JsonNumberHandling.Strict;
        json.UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow;
        json.RespectNullableAnnotations = true;
        json.RespectRequiredConstructorParameters = true;
        return json;
    }

    public static string CannotStore(Exception error) =>
        $"Nothing can be stored just now, and the disk may be full: {error.Message.TrimEnd('.')}. Free some space, and send it again.";

    public static OutputFormat FormatOf(string? format, bool hasPlaces = false) =>
        format?.ToLowerInvariant() switch
        {
            null or "json" => OutputFormat.Json,
            "csv" => OutputFormat.Csv,
            "geojson" when hasPlaces => OutputFormat.GeoJson,
            _ => throw new BadInputException(
                $"format takes {(hasPlaces ? "json, csv or geojson" : "json or csv")} here, and not '{Words.Excerpt(format)}'."
            ),
        };

    /// <summary>Writes the rows as they come, so that a long table takes no memory.</summary>
    public static void Write(this HttpResponse response, OutputTable table, OutputFormat format)
    {
        response.ContentType = format switch
        {
            OutputFormat.Csv => "text/csv; charset=utf-8",
            OutputFormat.GeoJson => "application/geo+json",
            _ => "application/json; charset=utf-8",
        };
        response.HttpContext.Features.GetRequiredFeature<IHttpBodyControlFeature>().AllowSynchronousIO = true;
        table.Write(response.Body, format);
    }

    /// <summary>A body in JSON, whatever its stated type, so that curl needs no header.</summary>
    public static async Task<TBody> Body<TBody>(this HttpRequest request, string example)
    {
        const int MostBytes = 1 << 16;
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MostBytes;
        try
        {
            return await JsonSerializer.DeserializeAsync<TBody>(request.Body, Json, request.HttpContext.RequestAborted)
                ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            string place = error.Path is null or "$" ? "" : $" at {Words.Excerpt(error.Path)}";
            throw new BadInputException($"The body cannot be read{place}. Send JSON such as {example}.", error);
        }
    }
}
