namespace TrafficTft;

/// <summary>How pretraining runs. The defaults made the weights in the library.</summary>
public sealed record PretrainOptions
{
    /// <summary>Fixes the initial weights and the examples.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>How long to train. Each epoch is about a million forecasts.</summary>
    public int Epochs { get; init; } = 40;

    /// <summary>Data that is not learned from, on which the loss after each epoch is measured. By default that is the data itself.</summary>
    public IReadOnlyList<TrafficData> CheckOn { get; init; } = [];

    /// <summary>The start of a path at which the state is saved after each epoch. A run on the same data and options resumes there.</summary>
    public string? Checkpoint { get; init; }

    internal int BatchesPerEpoch { get; init; } = 2000;

    /// <summary>The same with a token budget, for trying a pipeline out.</summary>
    public PretrainOptions Quick() => this with { Epochs = Math.Min(Epochs, 3), BatchesPerEpoch = 20 };
}
