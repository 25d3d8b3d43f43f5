using static TorchSharp.torch;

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

    /// <summary>Of raw outputs [horizon, rows, levels]. <paramref name="progress"/> runs from 0 in the first epoch to 1 in the last.</summary>
    public Tensor Of(Tensor output, TargetBatch batch, double progress)
    {
        Device device = output.device;
        Tensor unscaled = (output * batch.Spread.ToTensor(device)).Plus(batch.Centre.ToTensor(device));
        Tensor forecast = Softplus ? unscaled.logaddexp(zeros_like(unscaled)) : unscaled;
        var targets = Targets.Of(batch.Actual, device);
        Tensor ByRow(Func<int, double> unit) => Block.Of(1, batch.Count, 1, (_, row, _) => unit(row)).ToTensor(device);
        return _options.Loss switch
        {
            Loss.Pinball => Losses
                .Pinball(
                    forecast,
                    targets,
                    Tensors.From([.. _options.Levels.Select(level => (float)level)], device, _options.Levels.Count)
                )
                .Times(1 / _unit),
            Loss.Squared => Losses.Squared(forecast, targets, ByRow(_ => _unit)),
            Loss.Absolute => Losses.Absolute(forecast, targets, ByRow(_ => _unit)),
            Loss.Mase => Losses.Absolute(forecast, targets, ByRow(row => _naiveErrors[batch.Windows[row].Sensor])),
            Loss.GlobalGeh => Losses.Geh(forecast, targets, _toHourly, threshold: 0),
            _ => Losses.Geh(
                forecast,
                targets,
                _toHourly,
                double.Lerp(_options.FirstLossThreshold ?? _options.LossThreshold, _options.LossThreshold, progress)
            ),
        };
    }
}
