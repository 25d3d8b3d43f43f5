using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>An LSTM over the latest steps of all sensors, whose outputs are weighed by attention.</summary>
public sealed record AmLstm : JointForecaster
{
    /// <inheritdoc/>
    public override string Name => "am-lstm";

    internal override TorchArchitecture<JointBatch> ArchitectureFor(JointSpan span, int sensors) =>
        new Network(this, span, sensors);

    private sealed class Network : TorchArchitecture<JointBatch>
    {
        private readonly RecurrentLayer _lstm;
        private readonly AdditiveAttention _attention;
        private readonly OutputLayers _output;

        public Network(AmLstm options, JointSpan span, int sensors)
        {
            _lstm = new(Weights, "lstm", Cell.Lstm, sensors, options.Units);
            _attention = new(Weights, "attention", options.Units, options.Units);
            _output = options.Head(Weights, [options.Units], span, sensors);
        }

        public override Tensor Forward(TorchPass pass, JointBatch batch)
        {
            Tensor steps = _lstm.Apply(pass, batch.Recent.ToTensor(pass.Device)); // [windows, steps, units]
            return _output.Apply(pass, pass.Dropout(_attention.Apply(pass, steps)));
        }
    }
}
