using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Two channels over the latest steps, a convolution for space and an LSTM for time, fused in one dense layer.</summary>
public sealed record CnnLstm : ConvolutionalForecaster
{
    /// <inheritdoc/>
    public override string Name => "cnn-lstm";

    internal override TorchArchitecture<JointBatch> ArchitectureFor(JointSpan span, int sensors) =>
        new Network(this, span, sensors);

    private sealed class Network : TorchArchitecture<JointBatch>
    {
        private readonly ConvolutionLayer _space;
        private readonly RecurrentLayer _time;
        private readonly OutputLayers _output;

        public Network(CnnLstm options, JointSpan span, int sensors)
        {
            _space = options.Convolution(Weights, span.Recent, sensors);
            _time = new(Weights, "time", Cell.Lstm, sensors, options.Units);
            _output = options.Head(Weights, [_space.Outputs + options.Units], span, sensors);
        }

        public override Tensor Forward(TorchPass pass, JointBatch batch)
        {
            Tensor recent = batch.Recent.ToTensor(pass.Device); // [windows, steps, sensors]
            return _output.Apply(
                pass,
                pass.Dropout(cat([_space.Apply(pass, recent.unsqueeze(1)).squeeze(1), _time.Last(pass, recent)], 1))
            );
        }
    }
}
