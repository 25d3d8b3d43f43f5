using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>One job array: task i does the i-th of its items. It is stored before it is submitted, so a restarted client finds it.</summary>
/// <param name="Number">From 1; the job's comment.</param>
/// <param name="Items">The numbers of the trials or fits.</param>
/// <param name="Device">Where networks train.</param>
/// <param name="Withdrawn">Whether it was refused, or cancelled by the client itself, and so costs its items no attempt.</param>
internal sealed record Wave(int Number, [property: JsonPropertyName("trials")] int[] Items, ComputeDevice Device, bool Withdrawn);

/// <summary>What a client shares with its tasks: the data, the script, the waves and the logs.</summary>
internal sealed class SlurmFolder(string path)
{
    /// <summary>It is the same text for all work: paths and the command come as arguments.</summary>
    private const string ScriptText = """
        #!/bin/sh
        logs=$1
        shift
        exec "$@" "$SLURM_ARRAY_TASK_ID" >> "$logs/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1

        """;

    public string Path => path;
    public string Script => this["task.sh"];
    private string Snapshot => this["data.json.gz"];

    public string this[string name] => System.IO.Path.Combine(path, name);

    public void Prepare(TrafficData data)
    {
        DataSnapshot.Write(Snapshot, data);
        AtomicFile.WriteText(Script, ScriptText.ReplaceLineEndings("\n"));
    }

    public TrafficData ReadData(string fingerprint) => DataSnapshot.Read(Snapshot, fingerprint);

    public IEnumerable<Wave> Waves() =>
        Directory.GetFiles(path, "wave-*.json").Select(JsonFile.Read<Wave>).OrderBy(wave => wave.Number);

    public Wave WaveOf(int number) => JsonFile.Read<Wave>(FileOf(number));

    public void Store(Wave wave) => JsonFile.Write(FileOf(wave.Number), wave);

    private string FileOf(int wave) => this[FormattableString.Invariant($"wave-{wave}.json")];
}
