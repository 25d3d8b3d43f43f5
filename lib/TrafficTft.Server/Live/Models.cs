using System.Globalization;
using System.Security.Cryptography;

namespace TrafficTft.Server;

/// <summary>Which model is in use. It is stored, so its shape is frozen.</summary>
internal sealed record ModelState
{
    public const string Name = "model";

    /// <summary>The hash of the file that was given; null if none was.</summary>
    public string? Given { get; init; }

    /// <summary>The file in the folder models; null for the pretrained model.</summary>
    public string? Active { get; init; }

    /// <summary>The last reading's time at the last try of retraining.</summary>
    public DateTime? TriedAt { get; init; }

    public string? Verdict { get; init; }
}

/// <summary>Holds the model in use, and a copy of each that has been. It never writes to the user's own file.</summary>
internal sealed class Models
{
    private const string Source = "model";

    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    private readonly Lock _gate = new();
    private readonly Database _database;
    private readonly Changes _changes;
    private readonly Problems _problems;
    private readonly ServerOptions _options;
    private (long, DateTime)? _checked;

    /// <exception cref="BadInputException">The model file cannot be used, and the folder has no copy of an earlier one.</exception>
    public Models(Database database, Changes changes, Problems problems, ServerOptions options)
    {
        _database = database;
        _changes = changes;
        _problems = problems;
        _options = options;
        State = database.Read(sql => sql.Setting<ModelState>(ModelState.Name)) ?? new();
        FeedState feed = FeedSettings.Merged(database.Read(sql => sql.Feed()), options.Reading, model: null);
        _checked = Stamp();
        if (options.ModelFile is null)
        {
            // A model that won against the pretrained one serves on, unless another horizon is asked for.
            TrainedModel? winner = State is { Given: null, Active: { } file } ? ModelFile.Load(PathOf(file)) : null;
            Current = winner is not null && HasHorizon(winner) ? winner : null;
            State = Current is null && State.Active is not null ? Stored(new()) : State;
            return;
        }

        try
        {
            TakeUpFile(feed);
        }
        catch (BadInputException error) when (State.Given is not null && _checked is not null)
        {
            Refuse(error);
        }

        Current ??= ModelFile.Load(PathOf(State.Active!));
    }

    /// <summary>Null for the pretrained model.</summary>
    public TrainedModel? Current { get; private set; }

    public ModelState State { get; private set; }

    /// <summary>Takes up the model file whenever it has been replaced, and has then stood still for a moment.</summary>
    public void Watch(Intake intake, CancellationToken stopping)
    {
        (long, DateTime)? seen = _checked;
        while (!stopping.WaitHandle.WaitOne(Pause))
        {
            (long, DateTime)? before = seen;
            seen = Stamp();
            if (seen == before && seen != _checked)
            {
                try
                {
                    _checked = seen;
                    TakeUpFile(intake.Feed);
                    _problems[Source] = null;
                }
                catch (Exception error) when (error is BadInputException || Database.IsFailure(error))
                {
                    _checked = error is BadInputException ? seen : default((long, DateTime));
                    Refuse(error);
                }
            }
        }
    }

    /// <summary>Notes a try of retraining. Its winner takes over, unless the model was replaced meanwhile.</summary>
    public void Conclude(TrainedModel? rival, TrainedModel? winner, DateTime triedAt, string verdict)
    {
        lock (_gate)
        {
            ModelState state = State with { TriedAt = triedAt, Verdict = verdict };
            if (winner is null || rival != Current)
            {
                State = Stored(state);
                return;
            }

            using var bytes = new MemoryStream();
            winner.ReadWith(rival?.Reading).Save(bytes);
            Use(winner, bytes.ToArray(), state);
        }
    }

    private void TakeUpFile(FeedState feed)
    {
        string path = _options.ModelFile!;
        byte[] bytes = InputFile.Guard(path, () => File.ReadAllBytes(path));
        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        TrainedModel model = ModelFile.Load(new MemoryStream(bytes), path);
        FeedState merged = FeedSettings.With(feed, model);
        BadInputException.ThrowUnless(
            Current is null || merged.Zone == feed.Zone,
            $"The model has the time zone {merged.Zone}, and the feed has none. Restart the server to take it up."
        );
        BadInputException.ThrowUnless(HasHorizon(model), $"A model file has its own horizon ({model}). Leave out --horizon.");
        lock (_gate)
        {
            if (hash != State.Given)
            {
                Use(model, bytes, new() { Given = hash });
            }
        }
    }

    private void Use(TrainedModel model, byte[] bytes, ModelState state)
    {
        string name = string.Create(
            CultureInfo.InvariantCulture,
            $"{DateTime.UtcNow:yyyyMMdd'T'HHmmssfff}-{model.Forecaster.Name}.ttft"
        );
        AtomicFile.Write(PathOf(name), stream => stream.Write(bytes));
        ModelState stored = Stored(state with { Active = name });
        Current = model;
        _changes.Add([]).Acknowledge();
        State = stored;
        _options.Log($"Now using {model}. A copy is in {PathOf(name)}");
    }

    private bool HasHorizon(TrainedModel model) =>
        (_options.Horizon?.Invoke(TimeAxis.Regular(default, model.Step, 1)) ?? model.Horizon) == model.Horizon;

    private void Refuse(Exception error) =>
        _problems[Source] = $"The new model file is refused, and the last model serves on. {error.Message}";

    private ModelState Stored(ModelState state)
    {
        _database.Write(sql => sql.Set(ModelState.Name, state));
        return state;
    }

    private (long, DateTime)? Stamp() =>
        _options.ModelFile is { } path && new FileInfo(RealPaths.Of(path)) is { Exists: true } file
            ? (file.Length, file.LastWriteTimeUtc)
            : null;

    private string PathOf(string name) => Path.Combine(_database.Folder, "models", name);
}
