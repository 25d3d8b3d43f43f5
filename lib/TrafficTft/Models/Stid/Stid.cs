namespace TrafficTft;

/// <summary>
/// A small residual MLP over a window and embeddings of the sensor, the time of day and the weekday, after Shao et al., "Spatial-Temporal
/// Identity" (2022). Unlike theirs, it reads the inputs of <see cref="Tft"/>, gives quantiles, and has ELU in place of ReLU.
/// </summary>
public sealed record Stid : WindowForecaster
{
    /// <summary>Sets the defaults in which it differs from the TFT.</summary>
    public Stid()
    {
        Inputs = InputSet.StandardWithTimeOfDay;
        BatchSize = 256;
        MaxEpochs = 10;
        LearningRate = 0.002;
        OptionalBatchesPerEpoch = null;
    }

    /// <inheritdoc/>
    public override string Name => "stid";

    /// <summary>The size of the window's embedding, and of each identity's.</summary>
    public int EmbeddingSize { get; init; } = 32;

    /// <summary>The number of residual layers.</summary>
    public int Layers { get; init; } = 3;

    /// <summary>The width of the small network that all steps ahead share. With 0, each step has a linear map, as in the paper.</summary>
    public int StepSize { get; init; } = 64;

    /// <summary>The number of gated layers in that network.</summary>
    public int StepLayers { get; init; } = 2;

    internal override bool HasStepHead => StepSize > 0;

    internal override IEnumerable<string> OmittedInputs => CandidateInputs.Names;

    internal override IEnumerable<(string Option, string Reason)> IdleOptions()
    {
        List<(string, string)> idle = [.. base.IdleOptions()];
        if (Layers == 0)
        {
            idle.Add((nameof(Dropout), "there are no layers"));
        }

        if (StepSize == 0)
        {
            idle.Add((nameof(StepLayers), "step-size is 0"));
        }

        return idle;
    }

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times).Integers("embedding-size", 16, 64, step: 16).Integers("layers", 1, 4);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(EmbeddingSize, nameof(EmbeddingSize), most: 256);
        Require(StepSize is >= 0 and <= 1024, nameof(StepSize), StepSize, "from 0 to 1024");
        Require(StepLayers is >= 0 and <= 32, nameof(StepLayers), StepLayers, "from 0 to 32");
        Require(Layers is >= 0 and <= 32, nameof(Layers), Layers, "from 0 to 32");
    }

    internal override IArchitecture ArchitectureFor(InputLayout inputs) =>
        new StidArchitecture(inputs, EmbeddingSize, Layers, Levels.Count) { StepSize = StepSize, StepLayers = StepLayers };
}
