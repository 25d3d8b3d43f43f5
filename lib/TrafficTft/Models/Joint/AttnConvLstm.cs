using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// Three inputs: a convolution along the road and an LSTM with attention read the latest steps, and two bidirectional LSTMs read the
/// same time a week and a day earlier. Two dense layers follow.
/// </summary>
public sealed record AttnConvLstm : ConvolutionalForecaster
{
    /// <inheritdoc/>
    public override string Name => "attn-conv-lstm";

    internal override TorchArchitecture<JointBatch> ArchitectureFor(JointSpan span, int sensors) =>
        new Network(this, span, sensors);

    private protected override int[] Seasons(TimeAxis times) => [times.StepsPerWeek, times.StepsPerDay];

    private sealed class Network : TorchArchitecture<JointBatch>
    {
        private readonly ConvolutionLayer _convolution;
        private readonly RecurrentLayer _recent;
        private readonly AdditiveAttention _attention;
        private readonly RecurrentLayer[] _seasonal;
        private readonly OutputLayers _output;

        public Network(AttnConvLstm options, JointSpan span, int sensors)
        {
            int units = options.Units;
            _convolution = options.Convolution(Weights, steps: 1, sensors);
            _recent = new(Weights, "recent", Cell.Lstm, _convolution.Outputs, units);
            _attention = new(Weights, "attention", _convolution.Outputs + units, units);
            _seasonal =
            [
                .. span.Seasons.Select(
                    (_, index) => new RecurrentLayer(Weights, $"seasonal.{index}", Cell.BidirectionalLstm, sensors, units)
                ),
            ];
            _output = options.Head(Weights, [units + _seasonal.Sum(layer => layer.Outputs), units], span, sensors);
        }

        public override Tensor Forward(TorchPass pass, JointBatch batch)
        {
            // A bidirectional layer is summed up by where each direction ends.
            static Tensor Ends(Tensor both) => cat([both.select(1, -1).chunk(2, 1)[0], both.select(1, 0).chunk(2, 1)[1]], 1);
            Tensor features = _convolution.Apply(pass, batch.Recent.ToTensor(pass.Device).unsqueeze(2)); // [windows, steps, features]
            Tensor states = _recent.Apply(pass, features);
            Tensor recent = _attention.Apply(pass, states, keys: cat([features, states], 2));
            return _output.Apply(
                pass,
                cat(
                    [
                        recent,
                        .. _seasonal.Zip(batch.Seasonal, (layer, steps) => Ends(layer.Apply(pass, steps.ToTensor(pass.Device)))),
                    ],
                    1
                )
            );
        }
    }
}
