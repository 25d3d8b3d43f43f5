using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// The two networks of the report "Advanced Time Series Forecasting with Attention Mechanisms" (2025), with its inputs and its
/// training. An epoch here is 50 batches, where the report's is a pass over the data.
/// </summary>
public abstract record AttentionForecaster : WindowForecaster
{
    private protected AttentionForecaster()
    {
        (Inputs, History, Loss, LearningRate, BatchSize, BatchesPerEpoch) = (
            InputSet.Engineered,
            168,
            Loss.Squared,
            0.001,
            32,
            50
        );
        (MaxEpochs, Patience, DecaysRate, RatePatience, AveragedBatches, WeightDecay) = (100, 20, false, 9, 1, 0);
    }

    /// <summary>
    /// Whether each input's mean over the window is taken out, and the reading's is added to the forecast. The report does not, and
    /// its networks then cannot follow a trend past the levels of training. It adds no parameter.
    /// </summary>
    public bool Centred { get; init; } = true;

    /// <inheritdoc/>
    public override Forecaster Quick() => (AttentionForecaster)base.Quick() with { BatchSize = Math.Min(BatchSize, 8) };

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new SearchSpace().Uniform("dropout", 0.1, 0.4).Choice("batch-size", 16, 32, 64).LogUniform("learning-rate", 1e-4, 1e-2);

    /// <summary>An encoder that sums the window up in one vector of a given size, and two dense layers that read it.</summary>
    private protected abstract class AttentionNetwork : TorchArchitecture<WindowBatch>, IAttendsToHistory
    {
        private readonly bool _centred;
        private readonly int _reading;
        private readonly OutputLayers _output;

        protected AttentionNetwork(AttentionForecaster options, InputLayout layout, int size)
        {
            Inputs = new(layout.Past);
            (_centred, _reading) = (options.Centred, Inputs.Names.ToList().IndexOf(CommonInputs.ReadingName));
            _output = new(Weights, [size, 128, 64], layout.Horizon, options.Levels.Count);
        }

        public DenseInputs Inputs { get; }

        public override Tensor Forward(TorchPass pass, WindowBatch batch)
        {
            Tensor window = Inputs.Read(pass, batch.Past);
            Tensor means = _centred ? window.mean([1], keepdim: true) : zeros_like(window.narrow(1, 0, 1)); // [windows, 1, inputs]
            return _output.Apply(pass, Encode(pass, window.Minus(means))).Plus(means.select(2, _reading));
        }

        /// <summary>[windows, steps, inputs] to [windows, size]</summary>
        protected abstract Tensor Encode(TorchPass pass, Tensor window);
    }
}
