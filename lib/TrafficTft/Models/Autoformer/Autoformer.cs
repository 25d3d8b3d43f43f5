namespace TrafficTft;

/// <summary>
/// Wu, Xu, Wang and Long, "Autoformer: Decomposition Transformers with Auto-Correlation for Long-Term Series Forecasting" (2021).
/// Each window picks its own delays, in training too, so no forecast depends on the others in its batch.
/// </summary>
public sealed record Autoformer : WindowForecaster
{
    /// <summary>Sets the defaults in which it differs from the TFT.</summary>
    public Autoformer() =>
        (Inputs, History, Loss, BatchSize, BatchesPerEpoch, Dropout, AveragedBatches, WeightDecay) = (
            InputSet.MaskedWithTime,
            48,
            Loss.Squared,
            128,
            50,
            0.05,
            1,
            0
        );

    /// <inheritdoc/>
    public override string Name => "autoformer";

    /// <summary>The size of the vector that stands for one time step. The feed-forward networks are twice as wide.</summary>
    public int HiddenSize { get; init; } = 32;

    /// <summary>Layers of the encoder.</summary>
    public int EncoderLayers { get; init; } = 2;

    /// <summary>Layers of the decoder.</summary>
    public int DecoderLayers { get; init; } = 1;

    /// <summary>Steps in the moving average that gives the trend; odd.</summary>
    public int MovingAverage { get; init; } = 25;

    /// <summary>A series of L steps aggregates its best floor(factor ln L) delays.</summary>
    public double DelayFactor { get; init; } = 2;

    /// <inheritdoc/>
    public override Forecaster Quick() => (Autoformer)base.Quick() with { BatchSize = Math.Min(BatchSize, 32) };

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times)
            .Choice("hidden-size", 16, 32, 64)
            .Integers("encoder-layers", 1, 2)
            .Integers("moving-average", 13, 49, step: 12)
            .Uniform("delay-factor", 1, 3);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(History, nameof(History), most: 4096);
        RequireSize(HiddenSize, nameof(HiddenSize));
        RequireSize(EncoderLayers, nameof(EncoderLayers), most: 16);
        RequireSize(DecoderLayers, nameof(DecoderLayers), most: 16);
        Require(
            MovingAverage is >= 1 and <= 4095 && MovingAverage % 2 == 1,
            nameof(MovingAverage),
            MovingAverage,
            "odd, and from 1 to 4095"
        );
        Require(DelayFactor is > 0 and <= 100, nameof(DelayFactor), DelayFactor, "above 0 and at most 100");
    }

    internal override ITrainable<WindowBatch> ArchitectureFor(InputLayout inputs) => new AutoformerNetwork(this, inputs);
}
