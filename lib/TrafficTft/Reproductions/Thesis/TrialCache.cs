using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace TrafficTft.Reproductions;

internal sealed record TrainedTrial(float[] Weights, TrainingHistory History);

/// <summary>One trial's file in the cache. The cache only saves time: a file that cannot be read or written is passed over.</summary>
internal sealed class TrialCache
{
    private static readonly JsonSerializerOptions Json = new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals, IgnoreReadOnlyProperties = true };
    private readonly string _path;

    public TrialCache(string folder, ThesisData data, Tft settings, Protocol protocol, string device)
    {
        string key = string.Join('\n', typeof(Tft).Module.ModuleVersionId, data.Fingerprint, JsonSerializer.Serialize(settings, Json), protocol, device);
        _path = Path.Combine(folder, $"{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(key)))[..32]}.safetensors");
    }

    public TrainedTrial? Read()
    {
        try
        {
            var file = SafeTensors.Parse(File.ReadAllBytes(_path));
            return JsonSerializer.Deserialize<TrainingHistory>(file.Metadata["history"], Json) is { } history ? new(file.Tensors["weights"].Values, history) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or InvalidDataException or JsonException or KeyNotFoundException)
        {
            return null;
        }
    }

    public void Write(TrainedTrial trial)
    {
        var file = new SafeTensors(
            new Dictionary<string, StoredTensor> { ["weights"] = new([trial.Weights.Length], trial.Weights) },
            new Dictionary<string, string> { ["history"] = JsonSerializer.Serialize(trial.History, Json) });
        try
        {
            AtomicFile.Write(_path, file.Write);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The trial is trained again next time.
        }
    }
}
