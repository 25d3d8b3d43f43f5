using System.Text.Json;

namespace TrafficTft;

/// <summary>Saves and loads a trained model as one <c>.ttft</c> file, which holds its options, schema, scalers, calibration and weights.</summary>
public static class ModelFile
{
    private const string BlendPrefix = "blend.";

    private static readonly StoredFile Format = new("model file", Version: 3);

    /// <summary>Writes atomically: a reader finds the old file or the new one, whole.</summary>
    public static void Save(this TrainedModel model, string path)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(path);
        AtomicFile.Write(path, Packed(model).Write);
    }

    /// <summary>Writes the same bytes to a stream, which is left open.</summary>
    public static void Save(this TrainedModel model, Stream stream)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(stream);
        Packed(model).Write(stream);
    }

    private static SafeTensors Packed(TrainedModel model)
    {
        PredictorState state = model.Network.Save();
        PredictorState? partner = model.Parts.Blend?.Partner.Save();
        StoredReading? columns = model.Reading is { } reading ? StoredReading.Of(reading) : null;
        return Format.Pack(
            new Manifest(
                Recipe.Of(model.Forecaster),
                model.Horizon,
                model.Schema,
                columns,
                model.Calibration,
                model.Records,
                state.Settings
            )
            {
                IsUntrained = !model.Network.IsTrained,
                Blend = partner is null ? null : new(model.Parts.Blend!.Shares, partner.Settings),
            },
            state.Tensors.Concat(partner?.Under(BlendPrefix) ?? []).ToDictionary()
        );
    }

    /// <summary>
    /// Loads a model. No code in the file is run, so a model of your own must first be given to <see cref="Forecasters.Register"/>.
    /// </summary>
    /// <exception cref="BadInputException">The file is absent, damaged or from a newer version, or its custom model is unregistered or has changed.</exception>
    public static TrainedModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Format.Read(path, BuilderFor(path));
    }

    /// <summary>The same from a stream's position to its end. The stream is left open.</summary>
    /// <exception cref="BadInputException">It holds no model file, or one that cannot be used.</exception>
    public static TrainedModel Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return Load(stream, "The stream");
    }

    internal static TrainedModel Load(Stream stream, string source) => Format.Read(stream, source, BuilderFor(source));

    private static Func<Manifest, IReadOnlyDictionary<string, StoredTensor>, TrainedModel> BuilderFor(string path) =>
        (manifest, tensors) =>
        {
            Forecaster forecaster = manifest.Model.Build(path);
            var state = new PredictorState(
                manifest.State,
                tensors.Where(entry => !entry.Key.StartsWith(BlendPrefix, StringComparison.Ordinal)).ToDictionary()
            );
            Predictor predictor = (manifest.IsUntrained ? new Pretrained() : forecaster).Restore(state, manifest.Horizon);
            if (
                predictor.History < 1
                || predictor.Horizon < 1
                || new[]
                {
                    manifest.Horizon,
                    manifest.Calibration.Lower.Length,
                    manifest.Calibration.Upper.Length,
                    manifest.Blend?.Shares.ByStep.Length ?? manifest.Horizon,
                }.Any(steps => steps != predictor.Horizon)
            )
            {
                throw new InvalidDataException("its parts disagree about the horizon");
            }

            // Only files before format version 3 lack the ranges.
            DataSchema schema = manifest.Schema is { Ranges: null, Clock: { } clock }
                ? manifest.Schema with
                {
                    Clock = clock with { MayBeUtcKind = true },
                }
                : manifest.Schema;
            return new TrainedModel(
                new ModelParts(forecaster, schema, predictor, manifest.Calibration, manifest.Records)
                {
                    Reading = manifest.Columns?.ToOptions(),
                    Blend = manifest.Blend is var (shares, settings)
                        ? new(
                            PretrainedPredictor.Restore(PredictorState.From(BlendPrefix, settings, tensors), manifest.Horizon),
                            shares
                        )
                        : null,
                }
            );
        };

    private sealed record Manifest(
        Recipe Model,
        int Horizon,
        DataSchema Schema,
        StoredReading? Columns,
        Calibration Calibration,
        IReadOnlyDictionary<string, SensorRecord> Records,
        JsonElement State
    )
    {
        /// <summary>Whether the state is the pretrained network's, whatever the model.</summary>
        public bool IsUntrained { get; init; }

        public StoredBlend? Blend { get; init; }
    }

    private sealed record StoredBlend(BlendShares Shares, JsonElement State);
}
