using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Stacked recurrent layers that read one sensor's last 12 readings and nothing else, trained on the MASE loss.</summary>
public abstract record StackedRecurrent : WindowForecaster
{
    private protected StackedRecurrent() =>
        (Inputs, Loss, LearningRate, BatchSize, MaxEpochs, DecaysRate, RatePatience, AveragedBatches, WeightDecay) = (
            InputSet.Reading,
            Loss.Mase,
            0.001,
            32,
            50,
            false,
            50,
            1,
            0
        );

    /// <summary>Units in each layer and direction.</summary>
    public int Units { get; init; } = 64;

    /// <summary>The number of layers, with dropout between them.</summary>
    public int Layers { get; init; } = 2;

    private protected abstract Cell Cell { get; }

    internal override IEnumerable<(string Option, string Reason)> IdleOptions() =>
        Layers == 1
            ? base.IdleOptions().Append((nameof(Dropout), "it acts between layers, and there is only one"))
            : base.IdleOptions();

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times).Integers("units", 16, 128, step: 16).Integers("layers", 1, 3);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(Units, nameof(Units));
        RequireSize(Layers, nameof(Layers), most: 16);
    }

    internal override ITrainable<WindowBatch> ArchitectureFor(InputLayout inputs) => new Network(this, inputs);

    private sealed class Network : TorchArchitecture<WindowBatch>
    {
        private readonly DenseInputs _inputs;
        private readonly List<RecurrentLayer> _layers = [];
        private readonly OutputLayers _output;

        public Network(StackedRecurrent options, InputLayout layout)
        {
            _inputs = new(layout.Past);
            for (int layer = 0; layer < options.Layers; layer++)
            {
                _layers.Add(
                    new(Weights, $"layer.{layer}", options.Cell, layer == 0 ? _inputs.Width : _layers[^1].Outputs, options.Units)
                );
            }

            _output = new(Weights, [_layers[^1].Outputs], layout.Horizon, options.Levels.Count);
        }

        public override Tensor Forward(TorchPass pass, WindowBatch batch)
        {
            Tensor steps = _layers[..^1]
                .Aggregate(_inputs.Read(pass, batch.Past), (x, layer) => pass.Dropout(layer.Apply(pass, x)));
            return _output.Apply(pass, _layers[^1].Last(pass, steps));
        }
    }
}

/// <summary>Two layers of gated recurrent units.</summary>
public sealed record Gru : StackedRecurrent
{
    /// <inheritdoc/>
    public override string Name => "gru";

    private protected override Cell Cell => Cell.Gru;
}

/// <summary>Two bidirectional LSTM layers. Both directions stay within the history.</summary>
public sealed record BiLstm : StackedRecurrent
{
    /// <inheritdoc/>
    public override string Name => "bilstm";

    private protected override Cell Cell => Cell.BidirectionalLstm;
}
