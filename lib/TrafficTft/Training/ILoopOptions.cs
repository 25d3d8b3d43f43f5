namespace TrafficTft;

/// <summary>What the training loop needs to be told. <see cref="NeuralForecaster"/> explains each.</summary>
internal interface ILoopOptions
{
    int Seed { get; }

    double LearningRate { get; }

    bool DecaysRate { get; }

    int RatePatience { get; }

    int AveragedBatches { get; }

    double? WeightDecay { get; }

    int BatchSize { get; }

    int BatchesPerEpoch { get; }

    int MaxEpochs { get; }

    int Patience { get; }

    double GradientClip { get; }
}
