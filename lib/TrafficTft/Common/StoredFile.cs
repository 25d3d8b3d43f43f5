using System.Globalization;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>
/// A kind of file that the library stores: safetensors, whose metadata holds the kind, a format version, a JSON manifest and a
/// checksum. It is written atomically, and reading it runs no code.
/// </summary>
internal sealed record StoredFile(string Kind, int Version)
{
    private const long MostBytes = 2_000_000_000;

    public static JsonSerializerOptions Json { get; } =
        new()
        {
            TypeInfoResolver = PlainJson.Options.TypeInfoResolver,
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            RespectNullableAnnotations = true,
            RespectRequiredConstructorParameters = true,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
        };

    /// <summary>A short name that differs whenever <paramref name="identity"/> does.</summary>
    public static string KeyOf(object identity) =>
        Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(identity, Json)))[..16];

    public void Write<TManifest>(string path, TManifest manifest, IReadOnlyDictionary<string, StoredTensor> tensors) =>
        AtomicFile.Write(path, Pack(manifest, tensors).Write);

    public SafeTensors Pack<TManifest>(TManifest manifest, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        string json = JsonSerializer.Serialize(manifest, Json);
        var metadata = new Dictionary<string, string>
        {
            ["format"] = $"traffic-tft {Kind}",
            ["format_version"] = Version.ToString(CultureInfo.InvariantCulture),
            ["manifest"] = json,
            ["sha256"] = Checksum(json, tensors),
        };
        return new(tensors, metadata);
    }

    /// <exception cref="BadInputException">The file is absent, damaged, of another kind, or from a newer version.</exception>
    public TResult Read<TManifest, TResult>(
        string path,
        Func<TManifest, IReadOnlyDictionary<string, StoredTensor>, TResult> build
    )
    {
        BadInputException.ThrowUnless(File.Exists(path), $"There is no {Kind} at {path}. Check the path.");
        return Parse(BytesOf(path), path, build);
    }

    /// <summary>The same from a stream's position to its end.</summary>
    public TResult Read<TManifest, TResult>(
        Stream stream,
        string name,
        Func<TManifest, IReadOnlyDictionary<string, StoredTensor>, TResult> build
    )
    {
        using var bytes = new MemoryStream();
        stream.CopyTo(bytes);
        return Parse(bytes.ToArray(), name, build);
    }

    /// <summary>The same from a file's bytes. Errors name <paramref name="path"/>.</summary>
    public TResult Parse<TManifest, TResult>(
        byte[] bytes,
        string path,
        Func<TManifest, IReadOnlyDictionary<string, StoredTensor>, TResult> build
    )
    {
        try
        {
            SafeTensors file = SafeTensors.Parse(bytes);
            int version =
                file.Metadata.GetValueOrDefault("format") == $"traffic-tft {Kind}"
                    ? int.Parse(file.Metadata["format_version"], CultureInfo.InvariantCulture)
                    : throw OfAnotherKind(path);
            BadInputException.ThrowUnless(
                version <= Version,
                $"{path} has format version {version}, from a newer TrafficTft; this one reads up to version {Version}. Update TrafficTft to open it."
            );
            return version >= 1 && Checksum(file.Metadata["manifest"], file.Tensors) == file.Metadata["sha256"]
                ? build(
                    JsonSerializer.Deserialize<TManifest>(file.Metadata["manifest"], Json)
                        ?? throw new InvalidDataException("its manifest is empty"),
                    file.Tensors
                )
                : throw new InvalidDataException("its checksum does not match");
        }
        catch (Exception error) when (error is not (BadInputException or OperationCanceledException or DllNotFoundException))
        {
            // Whatever a manifest that was edited by hand leads to, the user's remedy is the same.
            throw new BadInputException(
                $"{path} is damaged: {error.Message.TrimEnd('.')}. Restore it from a copy, or delete it and train again.",
                error
            );
        }
    }

    /// <summary>Whether a file begins as safetensors does: with eight bytes of length, and then a JSON object.</summary>
    public static bool HasItsForm(string path)
    {
        using FileStream stream = File.OpenRead(path);
        Span<byte> start = stackalloc byte[9];
        return stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length && start is [.., 0, (byte)'{'];
    }

    private byte[] BytesOf(string path)
    {
        try
        {
            return HasItsForm(path) && new FileInfo(path).Length <= MostBytes
                ? File.ReadAllBytes(path)
                : throw OfAnotherKind(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path} cannot be read: {error.Message.TrimEnd('.')}. Check that you may read it, and that no other program holds it.",
                error
            );
        }
    }

    private BadInputException OfAnotherKind(string path) =>
        new($"{path} is not a {Kind}, or its start is damaged. Give a file that train wrote.");

    private static string Checksum(string manifest, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(manifest));
        foreach ((string name, StoredTensor tensor) in tensors.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            hash.AppendData(Encoding.UTF8.GetBytes(name));
            hash.AppendData(MemoryMarshal.AsBytes(tensor.Values.AsSpan()));
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
