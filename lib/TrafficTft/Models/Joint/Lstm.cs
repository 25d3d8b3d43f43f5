using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Two stacked LSTM layers over the latest steps of all sensors.</summary>
public sealed record Lstm : JointForecaster
{
    /// <inheritdoc/>
    public override string Name => "lstm";

    internal override TorchArchitecture<JointBatch> ArchitectureFor(JointSpan span, int sensors) =>
        new Network(this, span, sensors);

    private sealed class Network : TorchArchitecture<JointBatch>
    {
        private readonly RecurrentLayer _first;
        private readonly RecurrentLayer _second;
        private readonly OutputLayers _output;

        public Network(Lstm options, JointSpan span, int sensors)
        {
            _first = new(Weights, "first", Cell.Lstm, sensors, options.Units);
            _second = new(Weights, "second", Cell.Lstm, options.Units, options.Units);
            _output = options.Head(Weights, [options.Units], span, sensors);
        }

        public override Tensor Forward(TorchPass pass, JointBatch batch)
        {
            Tensor steps = _first.Apply(pass, batch.Recent.ToTensor(pass.Device)); // [windows, steps, units]
            return _output.Apply(pass, _second.Last(pass, pass.Dropout(steps)));
        }
    }
}
