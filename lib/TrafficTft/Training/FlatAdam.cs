using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Gradient clipping and Adam (Kingma and Ba) on one flat tensor, with PyTorch's defaults.</summary>
internal sealed class FlatAdam(Tensor weights, double clip)
{
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const double Epsilon = 1e-8;
    private readonly Tensor _mean = zeros_like(weights);
    private readonly Tensor _square = zeros_like(weights);
    private readonly Tensor _scratch = zeros_like(weights);
    private int _steps;

    /// <summary>Returns false, and leaves the weights alone, if the gradient is not finite.</summary>
    public bool Step(Tensor gradient, double rate)
    {
        using var scope = NewDisposeScope();
        double norm = Math.Sqrt(gradient.dot(gradient).item<float>());
        if (!double.IsFinite(norm))
        {
            return false;
        }

        // Clipping and both bias corrections are scalars, so they ride along with the passes that Adam needs anyway.
        double shrink = Math.Min(1, clip / (norm + 1e-6));
        double meanBias = 1 - Math.Pow(MeanDecay, ++_steps);
        double rootSquareBias = Math.Sqrt(1 - Math.Pow(SquareDecay, _steps));
        _mean.mul_(MeanDecay).add_(gradient, (1 - MeanDecay) * shrink);
        _square.mul_(SquareDecay).addcmul_(gradient, gradient, (1 - SquareDecay) * shrink * shrink);
        weights.addcdiv_(_mean, _scratch.copy_(_square).sqrt_().add_(Epsilon * rootSquareBias), -rate * rootSquareBias / meanBias);
        return true;
    }
}
