namespace TrafficTft;

/// <summary>With its tensors, all that training needs to go on. Random numbers follow from the seed and the epoch's number.</summary>
internal sealed record TrainingState(IReadOnlyList<Epoch> Epochs, int AdamSteps, double Seconds);

/// <summary>A fit's state after its last finished epoch. The file's name depends on the data and options, so no other fit can resume from it or overwrite it.</summary>
internal sealed class Checkpoint(string path)
{
    public const string Extension = ".checkpoint";
    private static readonly StoredFile Format = new("checkpoint", Version: 1);

    public static Checkpoint? For(FitJob job, NeuralForecaster options, string? codeKey)
    {
        if (job.Options.Checkpoint is not { } prefix)
        {
            return null;
        }

        string path = PathOf(prefix, job, options, codeKey);
        job.Checkpoints.Add(path);
        return new Checkpoint(path);
    }

    /// <summary>Whether any fit has left a checkpoint at this start of a path.</summary>
    public static bool AnyAt(string prefix) =>
        Path.GetDirectoryName(Path.GetFullPath(prefix)) is { } folder
        && Directory.Exists(folder)
        && Directory.EnumerateFiles(folder, $"{Path.GetFileName(prefix)}.*{Extension}").Any();

    public static bool Exists(FitJob job, NeuralForecaster options) =>
        job.Options.Checkpoint is { } prefix && AnyAt(prefix) && File.Exists(PathOf(prefix, job, options, codeKey: null));

    /// <summary>Fills the tensors from the file. With no file yet it writes one, so that even the first epoch can be interrupted.</summary>
    public TrainingState Resume(IReadOnlyDictionary<string, float[]> tensors)
    {
        if (!File.Exists(path))
        {
            var fresh = new TrainingState([], 0, 0);
            Save(fresh, tensors);
            return fresh;
        }

        return Format.Read<TrainingState, TrainingState>(path, (state, stored) =>
        {
            foreach ((string name, float[] values) in tensors)
            {
                if (stored[name].Values.Length != values.Length)
                {
                    throw new InvalidDataException("it belongs to a network of another size");
                }

                stored[name].Values.CopyTo(values, 0);
            }

            return state;
        });
    }

    public void Save(TrainingState state, IReadOnlyDictionary<string, float[]> tensors)
    {
        // If the file is locked, the earlier epoch that it holds is still a sound place to resume from.
        using IDisposable tolerance = LockedFiles.Tolerate(locked => LockedFiles.Discard(locked.Spare));
        Format.Write(
            path,
            state,
            tensors.ToDictionary(entry => entry.Key, entry => new StoredTensor([entry.Value.Length], entry.Value))
        );
    }

    private static string PathOf(string prefix, FitJob job, NeuralForecaster options, string? codeKey)
    {
        var identity = new OrderedDictionary<string, object?>
        {
            ["name"] = options.Name,
            ["options"] = Version1Options.Describe(options),
            ["horizon"] = job.Horizon,
            ["training_steps"] = job.TrainingSteps,
            ["data"] = job.Fingerprint,
            ["start"] = job.Start?.Save(),
        };

        // What the first release lacked joins the name only where it applies, so that its checkpoints are still found.
        if (options is WindowForecaster window && window.Inputs.IsStandard())
        {
            identity["inputs"] = window.Inputs;
        }

        if (job.Options.KeepSuspect)
        {
            identity["keeps_suspect"] = true;
        }

        if (codeKey is not null)
        {
            identity["code"] = codeKey;
        }

        return Path.GetFullPath($"{prefix}.{StoredFile.KeyOf(identity)}{Extension}");
    }
}
