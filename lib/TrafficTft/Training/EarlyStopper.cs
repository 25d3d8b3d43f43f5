namespace TrafficTft;

/// <summary>
/// Lightning's EarlyStopping. Like it, this keeps its best loss and its count of bad epochs when it is used for another fit,
/// which is how the thesis's trials came to depend on each other.
/// </summary>
internal sealed class EarlyStopper(int patience)
{
    private const double LeastGain = 1e-4;
    private double _best = double.PositiveInfinity;
    private int _badEpochs;

    public bool ShouldStop(double validationLoss)
    {
        if (validationLoss < _best - LeastGain)
        {
            (_best, _badEpochs) = (validationLoss, 0);
            return false;
        }

        return ++_badEpochs >= patience;
    }
}
