namespace TrafficTft;

/// <summary>A model's loss on one data set, taken in original units and then made unit-free, so that clipping and stopping suit any data.</summary>
internal sealed class Objective
{
    private readonly NeuralForecaster _options;
    private readonly double _unit;
    private readonly double _toHourly;
    private readonly double[] _naiveErrors = [];

    /// <summary><paramref name="unit"/> is the size of a typical error before training.</summary>
    public Objective(NeuralForecaster options, TrafficData training, double unit)
    {
        (_options, _unit) = (options, unit);
        if (options.Loss is Loss.GlobalGeh or Loss.RelativeGeh)
        {
            _toHourly = Geh.ToHourly(training) ?? throw new BadInputException($"{Geh.WhyNot(training)} Choose another loss.");
        }
        else if (options.Loss == Loss.Mase)
        {
            _naiveErrors =
            [
                .. training.Readings.Select(series => series.MeanAbsoluteChange() is > 0 and double change ? change : unit),
            ];
        }
    }

    /// <summary>Whether outputs pass through softplus once they are unscaled, as in the thesis.</summary>
    public bool Softplus { get; init; }

    /// <summary><paramref name="progress"/> runs from 0 in the first epoch to 1 in the last.</summary>
    public LossFunction On(TargetBatch batch, double progress) =>
        (output, slopes) => Sum(output, batch, ThresholdAt(progress), slopes);

    /// <summary>A term counts only if it exceeds this.</summary>
    private double ThresholdAt(double progress) =>
        _options.Loss switch
        {
            Loss.GlobalGeh => 0,
            Loss.RelativeGeh => double.Lerp(
                _options.FirstLossThreshold ?? _options.LossThreshold,
                _options.LossThreshold,
                progress
            ),
            _ => double.NegativeInfinity,
        };

    private LossSum Sum(Block output, TargetBatch batch, double threshold, Span<float> slopes)
    {
        IReadOnlyList<double> levels = _options.Levels;
        double total = 0;
        int terms = 0;
        slopes.Clear();
        for (int index = 0; index < output.Length; index++)
        {
            (int target, int level) = Math.DivRem(index, output.Columns);
            double actual = batch.Actual.Buffer[target];
            if (double.IsNaN(actual))
            {
                continue;
            }

            (double forecast, double stretch) = Unscaled(output.Buffer[index], batch, target);
            LossTerm term = _options.Loss switch
            {
                Loss.Pinball => Losses.Pinball(forecast, actual, levels[level], _unit),
                Loss.Squared => Losses.Squared(forecast, actual, _unit),
                Loss.Absolute => Losses.Absolute(forecast, actual, _unit),
                Loss.Mase => Losses.Absolute(forecast, actual, _naiveErrors[batch.Windows[target % batch.Count].Sensor]),
                _ => Losses.Geh(forecast, actual, _toHourly),
            };

            // A term that is not a number must count, so that divergence shows.
            if (term.Value > threshold || double.IsNaN(term.Value))
            {
                total += term.Value;
                terms++;
                slopes[index] = (float)(term.Slope * stretch);
            }
        }

        return new LossSum(total, terms);
    }

    /// <summary>A raw output in original units, and the slope of that in the raw output.</summary>
    private (double Forecast, double Slope) Unscaled(float raw, TargetBatch batch, int target)
    {
        float spread = batch.Spread.Buffer[target];
        double value = (raw * spread) + batch.Centre.Buffer[target];
        if (!Softplus)
        {
            return (value, spread);
        }

        double softplus = Math.Max(value, 0) + Math.Log(1 + Math.Exp(-Math.Abs(value)));
        return (softplus, spread / (1 + Math.Exp(-value)));
    }
}
