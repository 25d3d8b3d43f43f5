namespace TrafficTft.Reproductions;

internal sealed record TrainedTrial(float[] Weights, TrainingHistory History);

/// <summary>One trial's file in the cache. The cache only saves time: a file that cannot be read or written is passed over.</summary>
internal sealed class TrialCache(string folder, ThesisData data, Tft settings, Protocol protocol, string device)
{
    private static readonly StoredFile Format = new("cached trial", Version: 1);
    private readonly string _path = Path.Combine(
        folder,
        $"{StoredFile.KeyOf(new { typeof(Tft).Module.ModuleVersionId, data.Fingerprint, Options = ModelOptions.Describe(settings), protocol, device })}.safetensors"
    );

    public TrainedTrial? Read()
    {
        try
        {
            return Format.Read<TrainingHistory, TrainedTrial>(_path, (history, tensors) =>
                new(tensors["weights"].Values, history)
            );
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    public void Write(TrainedTrial trial)
    {
        try
        {
            Format.Write(
                _path,
                trial.History,
                new Dictionary<string, StoredTensor> { ["weights"] = new([trial.Weights.Length], trial.Weights) }
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The trial is trained again next time.
        }
    }
}
