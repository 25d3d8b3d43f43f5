namespace TrafficTft;

/// <summary>
/// A small residual MLP over a window and embeddings of the sensor, the time of day and the weekday, after Shao et al., "Spatial-Temporal
/// Identity" (2022). Unlike theirs, it reads the inputs of <see cref="Tft"/>, gives quantiles, and has ELU in place of ReLU.
/// </summary>
public sealed record Stid : WindowForecaster
{
    /// <summary>Sets the defaults in which it differs from the TFT.</summary>
    public Stid() => (Inputs, BatchSize, LearningRate) = (InputSet.StandardWithTimeOfDay, 256, 0.002);

    /// <inheritdoc/>
    public override string Name => "stid";

    /// <summary>The size of the window's embedding, and of each identity's.</summary>
    public int EmbeddingSize { get; init; } = 32;

    /// <summary>The number of residual layers.</summary>
    public int Layers { get; init; } = 3;

    internal override Forecaster Version1Defaults => new Stid { Inputs = InputSet.Version1WithTimeOfDay };

    internal override IEnumerable<(string Option, string Reason)> IdleOptions() =>
        Layers == 0 ? base.IdleOptions().Append((nameof(Dropout), "there are no layers")) : base.IdleOptions();

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times).Integers("embedding-size", 16, 64, step: 16).Integers("layers", 1, 4);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(EmbeddingSize, nameof(EmbeddingSize), most: 256);
        Require(Layers is >= 0 and <= 32, nameof(Layers), Layers, "from 0 to 32");
    }

    internal override IArchitecture ArchitectureFor(InputLayout inputs) =>
        new StidArchitecture(inputs, EmbeddingSize, Layers, Levels.Count);
}
