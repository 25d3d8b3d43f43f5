namespace TrafficTft;

internal static class OwnWeights
{
    /// <summary>The same model, with these weights wherever it uses the pretrained network.</summary>
    public static Forecaster WithWeights(this Forecaster model, PretrainedWeights weights) =>
        model switch
        {
            Pretrained pretrained => pretrained with { Weights = weights },
            Tft tft => tft with { PretrainedWeights = weights },
            _ => model.WithParts([.. model.Parts.Select(part => part.WithWeights(weights))]),
        };
}
