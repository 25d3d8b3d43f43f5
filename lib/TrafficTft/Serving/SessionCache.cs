using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>How much data a pretrained model was made ready on, and the time of its last step.</summary>
internal sealed record ReadiedOn(int Steps, DateTime Last);

/// <summary>
/// The slow part of starting a session, kept on disk: its replayed bands, and the pretrained model as it was made ready. It serves
/// only the same build, model and readings, so it may be lost or out of date with no harm.
/// </summary>
internal sealed class SessionCache
{
    private const string BandsName = "bands.safetensors";
    private const string ModelName = "pretrained.ttft";

    private static readonly StoredFile Format = new("session cache", Version: 1);

    /// <summary>Late readings often change the last hours, so nothing that rests on those is kept.</summary>
    private static readonly TimeSpan Unsettled = TimeSpan.FromHours(6);

    private readonly string _folder;
    private readonly Manifest _manifest;
    private readonly Dictionary<int, Band[]> _replays;

    private SessionCache(string folder, Manifest manifest, IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        _folder = folder;
        _manifest = manifest;
        _replays = manifest.Origins.ToDictionary(
            origin => origin,
            origin => MemoryMarshal.Cast<float, Band>(tensors[$"{origin}"].Values).ToArray()
        );
    }

    /// <summary>The session's first step. Another must start there too, to go on from this one.</summary>
    public Moment First => _manifest.First;

    /// <summary>Null if the model was a trained one.</summary>
    public ReadiedOn? Readied => _manifest.Readied;

    /// <summary>Takes what a session holds now, and gives the work of writing it, which may run while the session moves on.</summary>
    public static Action WriterOf(LiveSession session, ReadiedOn? readied, string folder)
    {
        (TrainedModel model, TrafficData data) = (session.Model, session.Data);
        int steps = Math.Max(1, data.Steps - (int)Math.Ceiling(Unsettled / data.Times.Step));
        Dictionary<int, Band[]> replays = session.ReplaysBefore(steps);
        return () =>
        {
            if (readied is not null)
            {
                model.Save(Path.Combine(folder, ModelName));
            }

            var manifest = new Manifest(
                KeyOf(model, data, steps),
                Moment.At(data.Times, 0),
                steps,
                [.. replays.Keys],
                readied,
                [.. model.Parts.StandingDiagnostics.Select(found => new Standing(found))]
            );
            Format.Write(
                Path.Combine(folder, BandsName),
                manifest,
                replays.ToDictionary(replay => $"{replay.Key}", replay => AsTensor(replay.Value))
            );
        };
    }

    /// <summary>Null if there is none, or it is damaged. Drafts that a kill has left are removed.</summary>
    public static SessionCache? Read(string folder)
    {
        Array.ForEach(Directory.Exists(folder) ? Directory.GetFiles(folder, "*.tmp") : [], LockedFiles.Discard);
        return UnlessBad(() =>
            Format.Read<Manifest, SessionCache>(Path.Combine(folder, BandsName), (manifest, tensors) =>
                new(folder, manifest, tensors)
            )
        );
    }

    /// <summary>A session that need not replay what is kept here; null if that came from another model or other readings.</summary>
    /// <param name="model">Null for the pretrained one that is kept here.</param>
    /// <param name="data">The readings so far.</param>
    /// <param name="falseAlerts">As for any session.</param>
    public LiveSession? Resume(TrainedModel? model, TrafficData data, double? falseAlerts)
    {
        if ((model is null) == (Readied is null) || data.Steps < _manifest.Steps)
        {
            return null;
        }

        LiveSession? session = UnlessBad(() => new LiveSession(model ?? KeptModel(), data, falseAlerts));
        if (
            session is null
            || session.Data.Steps != data.Steps
            || KeyOf(session.Model, session.Data, _manifest.Steps) != _manifest.Key
        )
        {
            return null;
        }

        session.ResumeReplays(_replays);
        return session;
    }

    private static string KeyOf(TrainedModel model, TrafficData data, int steps)
    {
        using var bytes = new MemoryStream();
        model.Save(bytes);
        return StoredFile.KeyOf(
            new
            {
                typeof(SessionCache).Module.ModuleVersionId,
                Model = SHA256.HashData(bytes.ToArray()),
                Readings = (data.OutsideEvents().Take(steps) with { Events = [] }).Fingerprint(),
                Zone = data.Times.Zone?.Id,
            }
        );
    }

    /// <summary>Each double's bits go into two floats, so that none is rounded.</summary>
    private static StoredTensor AsTensor(Band[] bands)
    {
        float[] bits = MemoryMarshal.Cast<Band, float>(bands).ToArray();
        return new([bits.Length], bits);
    }

    private static TResult? UnlessBad<TResult>(Func<TResult> make)
        where TResult : class
    {
        try
        {
            return make();
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private TrainedModel KeptModel() =>
        new(
            ModelFile.Load(Path.Combine(_folder, ModelName)).Parts with
            {
                StandingDiagnostics = [.. _manifest.Diagnostics.Select(standing => standing.Diagnostic)],
            }
        );

    private sealed record Manifest(
        string Key,
        Moment First,
        int Steps,
        int[] Origins,
        ReadiedOn? Readied,
        Standing[] Diagnostics
    );

    private sealed record Standing([property: JsonConverter(typeof(StoredDiagnostic))] Diagnostic Diagnostic);
}
