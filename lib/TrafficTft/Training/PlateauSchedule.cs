namespace TrafficTft;

/// <summary>PyTorch's ReduceLROnPlateau as pytorch-forecasting sets it: the rate halves when more than <paramref name="patience"/> epochs in a row are bad, then rests for four.</summary>
internal sealed class PlateauSchedule(double rate, int patience = 4)
{
    private const int Cooldown = 4;
    private const double LeastRate = 1e-5;
    private const double LeastRelativeGain = 1e-4;
    private double _best = double.PositiveInfinity;
    private int _badEpochs;
    private int _resting;

    public double Rate { get; private set; } = rate;

    public void Observe(double validationLoss)
    {
        bool better = validationLoss < _best * (1 - LeastRelativeGain);
        _best = better ? validationLoss : _best;
        _badEpochs = better || _resting > 0 ? 0 : _badEpochs + 1;
        _resting = Math.Max(0, _resting - 1);
        if (_badEpochs > patience)
        {
            (Rate, _badEpochs, _resting) = (Math.Min(Rate, Math.Max(Rate / 2, LeastRate)), 0, Cooldown);
        }
    }
}
