using Microsoft.Win32.SafeHandles;

namespace TrafficTft;

/// <summary>How a fit's task ended: with its report, or with a fault that another attempt would only repeat.</summary>
internal sealed record FitResult(RoundReport? Report, string? Error);

/// <summary>
/// The files of a backtest on Slurm. Fits count from 1, in the order of the plan's jobs. Each leaves its forecasts as bare doubles,
/// laid out as one tile of the frame, and then its result. Both are written atomically.
/// </summary>
internal sealed class BacktestFolder(string path)
{
    private const string Kind = "traffic-tft backtest";
    private const int Version = 2;
    private const string LockName = "lock";

    public SlurmFolder Shared { get; } = new(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
    private string Manifest => Shared["backtest.json"];

    /// <summary>Its place in the folder that a user names, apart from the report.</summary>
    public static BacktestFolder Within(string folder) => new(Path.Combine(folder, "fits"));

    /// <summary>Starts the backtest, or checks that it is the one that the folder holds. The folder is held until the result is disposed of.</summary>
    public IDisposable Claim(BacktestSettings asked)
    {
        Directory.CreateDirectory(Shared.Path);
        BadInputException.ThrowUnless(
            File.Exists(Manifest)
                || Directory.EnumerateFileSystemEntries(Shared.Path).All(entry => Path.GetFileName(entry) == LockName),
            $"{Shared.Path} holds files that are not a backtest's. Give another folder."
        );
        FileStream held = Lock();
        try
        {
            if (!File.Exists(Manifest))
            {
                JsonFile.Write(Manifest, new Stored(Kind, Version, asked));
            }

            BacktestSettings stored = Settings();
            IEnumerable<Recipe> models = asked.Models.Select(
                (model, place) =>
                    place < stored.Models.Count ? Version2Options.Resuming(stored.Models[place], model, Manifest) : model
            );
            string[] differences = [.. stored.Differences(asked with { Models = [.. models] })];
            BadInputException.ThrowUnless(
                differences.Length == 0,
                $"{Shared.Path} holds another backtest: {string.Join("; ", differences)}. Repeat the command that started it, or give another folder."
            );
            return held;
        }
        catch
        {
            held.Dispose();
            throw;
        }
    }

    public BacktestSettings Settings()
    {
        Header header = File.Exists(Manifest) ? JsonFile.Read<Header>(Manifest) : new();
        BadInputException.ThrowUnless(header.Format == Kind, $"There is no backtest in {Shared.Path}. Check the path.");
        BadInputException.ThrowUnless(
            header.FormatVersion <= Version,
            $"{Shared.Path} has format version {header.FormatVersion}, from a newer TrafficTft; this one reads up to version {Version}. Update TrafficTft to open it."
        );
        return JsonFile.Read<Stored>(Manifest).Settings;
    }

    /// <summary>The start of the names of one fit's files.</summary>
    public string Stem(int fit) => Shared[FormattableString.Invariant($"fit-{fit:00000}")];

    /// <summary>Null unless the fit has failed, or has left all of its forecasts.</summary>
    public FitResult? ResultOf(int fit, BacktestPlan plan)
    {
        if (!File.Exists(ResultFile(fit)))
        {
            return null;
        }

        FitResult result = JsonFile.Read<FitResult>(ResultFile(fit));
        long bytes = sizeof(double) * plan.Frame.LengthOf(plan.Frame.Whole with { Origins = PlacesOf(fit, plan) });
        var values = new FileInfo(ValuesFile(fit));
        return result.Error is not null || (values.Exists && values.Length == bytes) ? result : null;
    }

    public void Save(int fit, FitResult result) => JsonFile.Write(ResultFile(fit), result);

    public void Forget(int fit) => File.Delete(ResultFile(fit));

    /// <summary>Stores the tiles that <paramref name="forecast"/> hands over, in place of any draft that a killed task left.</summary>
    public void WriteValues(int fit, BacktestPlan plan, Action<TileSink> forecast)
    {
        Array.ForEach(Directory.GetFiles(Shared.Path, $"{Path.GetFileName(ValuesFile(fit))}.*.tmp"), File.Delete);
        AtomicFile.Write(ValuesFile(fit), stream =>
            forecast(new FileStore(plan.Frame, PlacesOf(fit, plan), ((FileStream)stream).SafeFileHandle).Write)
        );
    }

    /// <summary>Reads from origins that are all the fit's own.</summary>
    public void ReadValues(int fit, BacktestPlan plan, int sensor, StepRange origins, Span<double> values)
    {
        using SafeFileHandle file = File.OpenHandle(ValuesFile(fit));
        new FileStore(plan.Frame, PlacesOf(fit, plan), file).Read(sensor, origins, values);
    }

    private static StepRange PlacesOf(int fit, BacktestPlan plan) => plan.PlacesOf(plan.Jobs[fit - 1].Round);

    private string ResultFile(int fit) => $"{Stem(fit)}.json";

    private string ValuesFile(int fit) => $"{Stem(fit)}.forecasts";

    /// <summary>The system frees the lock when its process ends, however it ends.</summary>
    private FileStream Lock()
    {
        try
        {
            return new FileStream(Shared[LockName], FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(Shared[LockName]))
        {
            throw new BadInputException(
                $"Another backtest is using {Shared.Path}. Wait for it, stop it, or give another folder.",
                error
            );
        }
    }

    private sealed record Header(string Format = "", int FormatVersion = 0);

    private sealed record Stored(string Format, int FormatVersion, BacktestSettings Settings);
}
