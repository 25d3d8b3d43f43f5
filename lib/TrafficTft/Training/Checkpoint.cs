using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>With its tensors, all that training needs to go on. Random numbers follow from the seed and the epoch's number.</summary>
internal sealed record TrainingState(IReadOnlyList<Epoch> Epochs, int AdamSteps, double Seconds);

/// <summary>A fit's state after its last finished epoch. The file's name depends on the data and options, so no other fit can resume from it or overwrite it.</summary>
internal sealed class Checkpoint(string path)
{
    public const string Extension = ".checkpoint";
    private static readonly StoredFile Format = new("checkpoint", Version: 1);

    public static Checkpoint? For(FitJob job, NeuralForecaster options)
    {
        if (job.Options.Checkpoint is not { } prefix)
        {
            return null;
        }

        var identity = new
        {
            options.Name,
            Options = ModelOptions.Describe(options),
            job.Horizon,
            job.TrainingSteps,
            Data = job.Data.Fingerprint(),
            Start = job.Start?.Save(),
        };
        string path = Path.GetFullPath($"{prefix}.{StoredFile.KeyOf(identity)}{Extension}");
        job.Checkpoints.Add(path);
        return new Checkpoint(path);
    }

    /// <summary>Fills the tensors from the file. With no file yet it writes one, so that even the first epoch can be interrupted.</summary>
    public TrainingState Resume(IReadOnlyDictionary<string, Tensor> tensors)
    {
        if (!File.Exists(path))
        {
            Save(new TrainingState([], 0, 0), tensors);
        }

        return Format.Read<TrainingState, TrainingState>(path, (state, stored) =>
        {
            foreach ((string name, Tensor tensor) in tensors)
            {
                using Tensor values = Tensors.From(stored[name].Values, CPU, stored[name].Values.Length);
                tensor.copy_(values);
            }

            return state;
        });
    }

    public void Save(TrainingState state, IReadOnlyDictionary<string, Tensor> tensors) =>
        Format.Write(
            path,
            state,
            tensors.ToDictionary(
                entry => entry.Key,
                entry => new StoredTensor([(int)entry.Value.NumberOfElements], entry.Value.ToArray())
            )
        );
}
