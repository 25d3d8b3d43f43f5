using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>A network as the training loop sees it. Its tensors belong to the dispose scope in which it was made.</summary>
internal interface INetwork<in TBatch>
{
    /// <summary>Every parameter in one flat tensor, so that clipping and Adam are a few calls.</summary>
    Tensor Weights { get; }

    /// <summary>The gradient from the last <see cref="Backpropagate"/>, laid out as <see cref="Weights"/>.</summary>
    Tensor Gradient { get; }

    /// <summary>The output with dropout off.</summary>
    Tensor Evaluate(TBatch batch);

    /// <summary>Fills <see cref="Gradient"/> and returns the loss. Dropout draws from <paramref name="random"/> alone.</summary>
    Tensor Backpropagate(TBatch batch, Func<Tensor, Tensor> loss, SeededRandom random);
}

/// <summary>Batches to learn from, batches to validate on, and the loss on either. A batch is valid until the next one is asked for.</summary>
internal interface ITrainingSet<TBatch>
{
    TBatch Draw(int size, SeededRandom random);

    /// <summary>Each batch, with the number of observed values that its loss is the mean of.</summary>
    IEnumerable<(TBatch Batch, int Values)> Validation();

    /// <summary><paramref name="progress"/> runs from 0 in the first epoch to 1 in the last. Validation uses 1, so that epochs compare.</summary>
    Tensor Loss(Tensor output, TBatch batch, double progress = 1);
}
