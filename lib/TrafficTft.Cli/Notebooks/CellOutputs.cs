using System.Text.Json.Nodes;
using Microsoft.DotNet.Interactive.Events;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>Turns a kernel's events into a cell's outputs, as Jupyter stores them.</summary>
internal static class CellOutputs
{
    public static (JsonArray Outputs, string? Error) Of(IEnumerable<KernelEvent> events)
    {
        var outputs = new JsonArray();
        var displays = new Dictionary<string, JsonObject>();
        string? error = null;
        foreach (KernelEvent happened in events)
        {
            switch (happened)
            {
                case DisplayEvent stream and (StandardOutputValueProduced or StandardErrorValueProduced):
                    Append(
                        outputs,
                        stream is StandardOutputValueProduced ? "stdout" : "stderr",
                        stream.FormattedValues.First().Value
                    );
                    break;
                case DisplayedValueUpdated { ValueId: { } id } update when displays.TryGetValue(id, out JsonObject? shown):
                    shown["data"] = DataOf(update);
                    break;
                case DisplayEvent display:
                    outputs.Add(
                        displays[display.ValueId ?? ""] = new JsonObject
                        {
                            ["data"] = DataOf(display),
                            ["metadata"] = new JsonObject(),
                            ["output_type"] = "display_data",
                        }
                    );
                    break;
                case CommandFailed failure when error is null:
                    error = failure.Exception is null or Microsoft.DotNet.Interactive.CodeSubmissionCompilationErrorException
                        ? failure.Message
                        : $"{failure.Exception.GetType().Name}: {failure.Exception.Message}";
                    outputs.Add(
                        new JsonObject
                        {
                            ["ename"] = "Error",
                            ["evalue"] = error,
                            ["output_type"] = "error",
                            ["traceback"] = new JsonArray(error),
                        }
                    );
                    break;
            }
        }

        return (outputs, error);
    }

    private static void Append(JsonArray outputs, string stream, string text)
    {
        if (outputs.LastOrDefault() is { } last && (string?)last["name"] == stream)
        {
            last["text"] = (string?)last["text"] + text;
        }
        else
        {
            outputs.Add(
                new JsonObject
                {
                    ["name"] = stream,
                    ["output_type"] = "stream",
                    ["text"] = text,
                }
            );
        }
    }

    private static JsonObject DataOf(DisplayEvent display) =>
        new(
            display.FormattedValues.Select(value =>
                KeyValuePair.Create(
                    value.MimeType,
                    value.MimeType == Formatters.ChartMimeType ? JsonNode.Parse(value.Value) : JsonValue.Create(value.Value)
                )
            )
        );
}
