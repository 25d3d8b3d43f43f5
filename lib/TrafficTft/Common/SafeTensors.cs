using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace TrafficTft;

/// <summary>With <paramref name="IsBytes"/>, the values are whole numbers from -127 to 127, and take a byte each in a file.</summary>
internal sealed record StoredTensor(int[] Shape, float[] Values, bool IsBytes = false);

/// <summary>Hugging Face's safetensors format: the length of a JSON header, the header, and raw little-endian numbers. It holds no code.</summary>
internal sealed record SafeTensors(
    IReadOnlyDictionary<string, StoredTensor> Tensors,
    IReadOnlyDictionary<string, string> Metadata
)
{
    private const string MetadataKey = "__metadata__";

    /// <summary>Reads tensors of the types F32, I8 and I64, all as floats.</summary>
    /// <exception cref="InvalidDataException">The bytes are not such a file.</exception>
    public static SafeTensors Parse(ReadOnlySpan<byte> file)
    {
        try
        {
            int start = checked(8 + (int)BinaryPrimitives.ReadInt64LittleEndian(file));
            var tensors = new Dictionary<string, StoredTensor>(StringComparer.Ordinal);
            Dictionary<string, string> metadata = [];
            foreach (JsonProperty entry in JsonElement.Parse(file[8..start]).EnumerateObject())
            {
                if (entry.Name == MetadataKey)
                {
                    metadata = entry
                        .Value.EnumerateObject()
                        .ToDictionary(item => item.Name, item => item.Value.GetString() ?? "");
                    continue;
                }

                int[] shape = [.. entry.Value.GetProperty("shape").EnumerateArray().Select(size => size.GetInt32())];
                JsonElement offsets = entry.Value.GetProperty("data_offsets");
                ReadOnlySpan<byte> bytes = file[start..][offsets[0].GetInt32()..offsets[1].GetInt32()];
                string? type = entry.Value.GetProperty("dtype").GetString();
                float[] values = type switch
                {
                    "F32" => MemoryMarshal.Cast<byte, float>(bytes).ToArray(),
                    "I8" => Array.ConvertAll(bytes.ToArray(), value => (float)(sbyte)value),
                    "I64" => Array.ConvertAll(MemoryMarshal.Cast<byte, long>(bytes).ToArray(), value => (float)value),
                    _ => throw new InvalidDataException($"the tensor {entry.Name} has the type {type}"),
                };
                tensors.Add(
                    entry.Name,
                    values.Length == shape.Aggregate(1L, (product, size) => checked(product * size))
                        ? new StoredTensor(shape, values, type == "I8")
                        : throw new InvalidDataException($"the tensor {entry.Name} does not fill its shape")
                );
            }

            return new SafeTensors(tensors, metadata);
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or ArgumentException
                        or OverflowException
                        or InvalidOperationException
                        or KeyNotFoundException
                        or FormatException
                        or IndexOutOfRangeException
            )
        {
            throw new InvalidDataException("its safetensors header is not valid", error);
        }
    }

    public void Write(Stream stream)
    {
        var header = new JsonObject { [MetadataKey] = JsonSerializer.SerializeToNode(Metadata, PlainJson.Options) };
        long offset = 0;
        KeyValuePair<string, StoredTensor>[] floatsFirst = [.. Tensors.OrderBy(entry => entry.Value.IsBytes)];
        foreach ((string name, StoredTensor tensor) in floatsFirst)
        {
            header[name] = new JsonObject
            {
                ["dtype"] = tensor.IsBytes ? "I8" : "F32",
                ["shape"] = JsonSerializer.SerializeToNode(tensor.Shape, PlainJson.Options),
                ["data_offsets"] = new JsonArray(
                    offset,
                    offset += (long)tensor.Values.Length * (tensor.IsBytes ? 1 : sizeof(float))
                ),
            };
        }

        // Padding with spaces aligns the numbers, as the format advises. The serialiser writes only ASCII.
        string text = header.ToJsonString();
        byte[] json = System.Text.Encoding.ASCII.GetBytes(text.PadRight((text.Length + 7) / 8 * 8));
        Span<byte> length = stackalloc byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(length, json.Length);
        stream.Write(length);
        stream.Write(json);
        foreach ((_, StoredTensor tensor) in floatsFirst)
        {
            stream.Write(
                tensor.IsBytes
                    ? Array.ConvertAll(tensor.Values, value => (byte)(sbyte)value)
                    : MemoryMarshal.AsBytes(tensor.Values.AsSpan())
            );
        }
    }
}
