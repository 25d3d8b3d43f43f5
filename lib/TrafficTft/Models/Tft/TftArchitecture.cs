namespace TrafficTft;

/// <summary>The sizes of a Temporal Fusion Transformer. It needs at least one known input, for the decoder to read.</summary>
internal sealed record TftArchitecture(InputLayout Inputs, int HiddenSize, int ContinuousSize, int Heads, int Outputs) : IArchitecture
{
    /// <summary>pytorch-forecasting's rule of thumb, which it has from fastai.</summary>
    public int EmbeddingWidth(int classes) => classes <= 2 ? 1 : Math.Min((int)Math.Round(1.6 * Math.Pow(classes, 0.56)), Math.Min(100, HiddenSize));

    public IForwardPass<T> Build<T>(IOperations<T> operations)
        where T : class => new TftNetwork<T>(operations, this);
}
