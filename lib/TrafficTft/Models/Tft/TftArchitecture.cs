namespace TrafficTft;

/// <summary>Which blocks a network has, as the options of <see cref="Tft"/> name them. By default, those of the paper.</summary>
internal sealed record TftBlocks(
    bool VariableSelection = true,
    bool StaticEncoders = true,
    bool Attention = true,
    bool Gating = true,
    bool Lstm = true,
    bool LinearPath = false
);

/// <summary>The sizes of a Temporal Fusion Transformer. It needs at least one known input, for the decoder to read.</summary>
internal sealed record TftArchitecture(InputLayout Inputs, int HiddenSize, int ContinuousSize, int Heads, int Outputs)
    : IArchitecture
{
    public TftBlocks Blocks { get; init; } = new();

    /// <summary>The width of the head that refines each step. With 0 there is none, and the decoder has a position for each step.</summary>
    public int StepSize { get; init; }

    public int StepLayers { get; init; }

    public int DecoderSteps { get; init; } = int.MaxValue;

    public DecoderPlan Decoder => new(Inputs.Horizon, StepSize > 0 ? DecoderSteps : Inputs.Horizon);

    /// <summary>How many other sensors a window may attend to.</summary>
    public int Candidates =>
        Inputs.Static.Reals.Count(input => CandidateInputs.Names.Contains(input.Name)) / CandidateInputs.Measures.Count;

    /// <summary>The inputs that pass through variable selection: all but those of the candidates.</summary>
    public InputLayout Selectable { get; } =
        new([.. Inputs.Variables.Where(input => !CandidateInputs.Names.Contains(input.Name))], Inputs.History, Inputs.Horizon);

    /// <summary>pytorch-forecasting's rule of thumb, which it has from fastai.</summary>
    public int EmbeddingWidth(int classes) =>
        classes <= 2 ? 1 : Math.Min((int)Math.Round(1.6 * Math.Pow(classes, 0.56)), Math.Min(100, HiddenSize));

    public IForwardPass<T> Build<T>(IOperations<T> operations)
        where T : class => new TftNetwork<T>(operations, this);
}
