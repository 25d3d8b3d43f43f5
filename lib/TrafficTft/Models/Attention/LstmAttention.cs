using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Two LSTM layers, Bahdanau's attention over their outputs, and two dense layers.</summary>
public sealed record LstmAttention : AttentionForecaster
{
    /// <inheritdoc/>
    public override string Name => "lstm-attention";

    /// <summary>Units in the first layer.</summary>
    public int Units { get; init; } = 128;

    /// <summary>Units in the second layer, and the width of the attention.</summary>
    public int SecondUnits { get; init; } = 64;

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times).Choice("units", 64, 128, 256).Choice("second-units", 32, 64, 128);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(Units, nameof(Units));
        RequireSize(SecondUnits, nameof(SecondUnits));
    }

    internal override ITrainable<WindowBatch> ArchitectureFor(InputLayout inputs) => new Network(this, inputs);

    private sealed class Network : AttentionNetwork
    {
        private readonly RecurrentLayer _first;
        private readonly RecurrentLayer _second;
        private readonly AdditiveAttention _attention;

        public Network(LstmAttention options, InputLayout layout)
            : base(options, layout, options.SecondUnits)
        {
            _first = new(Weights, "first", Cell.Lstm, Inputs.Width, options.Units);
            _second = new(Weights, "second", Cell.Lstm, options.Units, options.SecondUnits);
            _attention = new(Weights, "attention", options.SecondUnits, options.SecondUnits);
        }

        protected override Tensor Encode(TorchPass pass, Tensor window)
        {
            Tensor steps = _second.Apply(pass, pass.Dropout(_first.Apply(pass, window))); // [windows, steps, units]
            return _attention.Apply(pass, steps);
        }
    }
}
