using static TorchSharp.torch;
using static TrafficTft.Arithmetic;

namespace TrafficTft;

/// <summary>Gradient clipping and Adam (Kingma and Ba) on one flat tensor, with PyTorch's defaults.</summary>
internal sealed class FlatAdam(Tensor weights, double clip, double weightDecay = 0)
{
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const double Epsilon = 1e-8;
    private readonly Tensor _mean = zeros_like(weights);
    private readonly Tensor _square = zeros_like(weights);
    private readonly Tensor _scratch = zeros_like(weights);

    public int Steps { get; set; }

    /// <summary>The running means of the gradient and of its square, for a checkpoint.</summary>
    public (Tensor Mean, Tensor Square) Moments => (_mean, _square);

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
        double meanBias = 1 - Math.Pow(MeanDecay, ++Steps);
        double rootSquareBias = Math.Sqrt(1 - Math.Pow(SquareDecay, Steps));
        if (weightDecay > 0)
        {
            With(1 - (rate * weightDecay), weights.mul_);
        }

        With(MeanDecay, _mean.mul_);
        With((1 - MeanDecay) * shrink, share => _mean.add_(gradient, share));
        With(SquareDecay, _square.mul_);
        With((1 - SquareDecay) * shrink * shrink, share => _square.addcmul_(gradient, gradient, share));
        With(Epsilon * rootSquareBias, epsilon => With(1, one => _scratch.copy_(_square).sqrt_().add_(epsilon, one)));
        With(-rate * rootSquareBias / meanBias, size => weights.addcdiv_(_mean, _scratch, size));
        return true;
    }
}
