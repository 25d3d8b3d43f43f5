namespace TrafficTft;

/// <summary>The files of a study. Each is written atomically, and a trial's result is written once.</summary>
internal sealed class StudyFolder(string path)
{
    private const string Kind = "traffic-tft study";
    private const int Version = 2;

    public string Path { get; } = System.IO.Path.TrimEndingDirectorySeparator(System.IO.Path.GetFullPath(path));

    public string Table => this["trials.csv"];

    public string Winner => this["best.ttft"];

    private string Manifest => this["study.json"];

    public string this[params string[] names] => System.IO.Path.Combine([Path, .. names]);

    /// <summary>Holds the folder until it is disposed of. The system frees the lock when its process ends, however it ends.</summary>
    public IDisposable Lock()
    {
        string? inTheWay = File.Exists(Manifest)
            ? null
            : new[] { Table, Winner, this["index.html"], this["trials"] }.FirstOrDefault(System.IO.Path.Exists);
        BadInputException.ThrowUnless(
            inTheWay is null,
            $"{Path} is not a study, and a study would replace {inTheWay}. Give another folder."
        );
        Directory.CreateDirectory(Path);
        try
        {
            return new FileStream(this["lock"], FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(this["lock"]))
        {
            throw new BadInputException($"Another tune is using {Path}. Wait for it, stop it, or give another folder.", error);
        }
    }

    /// <summary>Starts the study, or checks that it is the one that the folder holds.</summary>
    public void Claim(StudySettings asked)
    {
        if (!File.Exists(Manifest))
        {
            JsonFile.Write(Manifest, new Stored(Kind, Version, asked));
        }

        StudySettings held = Settings();
        string[] differences =
        [
            .. held.Differences(asked with { Model = Version2Options.Resuming(held.Model, asked.Model, Manifest) }, Manifest),
        ];
        if (JsonFile.Read<Header>(Manifest).FormatVersion == 1)
        {
            // The same command meant other defaults then. The reading that comes closest tells best what differs.
            IEnumerable<Forecaster> readings = Version1Options.ReadingsOf(asked.Model.Build(Manifest));
            differences = readings
                .Select(model => held.Differences(asked with { Model = Recipe.Of(model) }, Manifest).ToArray())
                .Append(differences)
                .MinBy(some => some.Length)!;
        }

        BadInputException.ThrowUnless(
            differences.Length == 0,
            $"{Path} holds another study: {string.Join("; ", differences)}. Repeat the command that started it, or give another folder."
        );
    }

    public StudySettings Settings()
    {
        BadInputException.ThrowUnless(
            File.Exists(Manifest) && JsonFile.Read<Header>(Manifest).Format == Kind,
            $"There is no study in {Path}. Check the path."
        );
        int version = JsonFile.Read<Header>(Manifest).FormatVersion;
        BadInputException.ThrowUnless(
            version <= Version,
            $"{Path} has format version {version}, from a newer TrafficTft; this one reads up to version {Version}. Update TrafficTft to open it."
        );
        return JsonFile.Read<Stored>(Manifest).Settings;
    }

    /// <summary>The start of the names of one trial's files.</summary>
    public string Stem(int trial) => this["trials", FormattableString.Invariant($"{trial:00000}")];

    public string ModelOf(int trial) => $"{Stem(trial)}.ttft";

    public IEnumerable<TrialPlan> Plans() => All<TrialPlan>("plan");

    public IEnumerable<Trial> Results() => All<Trial>("result");

    public TrialPlan PlanOf(int trial) => JsonFile.Read<TrialPlan>($"{Stem(trial)}.plan.json");

    public Trial? ResultOf(int trial) =>
        $"{Stem(trial)}.result.json" is var file && File.Exists(file) ? JsonFile.Read<Trial>(file) : null;

    public void Save(TrialPlan plan) => JsonFile.Write($"{Stem(plan.Number)}.plan.json", plan);

    /// <summary>Returns the trial's result, which is an earlier one if two runs of it overlapped.</summary>
    public Trial Save(Trial result)
    {
        if (ResultOf(result.Number) is { } earlier)
        {
            return earlier;
        }

        JsonFile.Write($"{Stem(result.Number)}.result.json", result);
        return result;
    }

    /// <summary>Removes what an ended trial no longer needs: checkpoints, drafts and, unless it is kept, its model.</summary>
    public void Tidy(int trial, bool keepModel)
    {
        string[] files = Directory.GetFiles(this["trials"], $"{System.IO.Path.GetFileName(Stem(trial))}.*");
        Array.ForEach(
            [.. files.Where(file => !file.EndsWith(".json", StringComparison.Ordinal) && !(keepModel && file == ModelOf(trial)))],
            LockedFiles.Discard
        );
    }

    private IEnumerable<TContent> All<TContent>(string kind) =>
        Directory.Exists(this["trials"])
            ? Directory.GetFiles(this["trials"], $"*.{kind}.json").Order(StringComparer.Ordinal).Select(JsonFile.Read<TContent>)
            : [];

    private sealed record Header(string Format = "", int FormatVersion = 0);

    private sealed record Stored(string Format, int FormatVersion, StudySettings Settings);
}
