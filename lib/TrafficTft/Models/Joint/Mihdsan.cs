using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// The multi-input hybrid deep self-attention network of Esugo, Haas and Lu. A convolution and an LSTM read the latest steps, a
/// bidirectional LSTM reads the same time a week earlier, and additive self-attention joins them.
/// </summary>
public sealed record Mihdsan : ConvolutionalForecaster
{
    private const int AttentionWidth = 32;

    /// <inheritdoc/>
    public override string Name => "mihdsan";

    /// <summary>Whether it reads the same time a week earlier.</summary>
    public bool Weekly { get; init; } = true;

    /// <summary>Whether it reads the same time a day earlier too. The paper advises it where days correlate above 0.9.</summary>
    public bool Daily { get; init; }

    internal override void Validate()
    {
        base.Validate();
        Require(History % JointSpan.Blocks == 0, nameof(History), History, "a multiple of 3, as it is read in three blocks");
    }

    internal override TorchArchitecture<JointBatch> ArchitectureFor(JointSpan span, int sensors) =>
        new Network(this, span, sensors);

    private protected override int[] Seasons(TimeAxis times) =>
        [.. Weekly ? new[] { times.StepsPerWeek } : [], .. Daily ? new[] { times.StepsPerDay } : []];

    private sealed class Network : TorchArchitecture<JointBatch>
    {
        private readonly ConvolutionLayer _convolution;
        private readonly RecurrentLayer _recent;
        private readonly RecurrentLayer[] _seasonal;
        private readonly LinearLayer _query;
        private readonly LinearLayer _key;
        private readonly LinearLayer _score;
        private readonly OutputLayers _output;

        public Network(Mihdsan options, JointSpan span, int sensors)
        {
            int units = options.Units;
            _convolution = options.Convolution(Weights, span.Recent / JointSpan.Blocks, sensors);
            _recent = new(Weights, "recent", Cell.Lstm, _convolution.Outputs, units);
            _seasonal =
            [
                .. span.Seasons.Select(
                    (_, index) =>
                        new RecurrentLayer(
                            Weights,
                            $"seasonal.{index}",
                            Cell.BidirectionalLstm,
                            span.SeasonalSteps() / JointSpan.Blocks * sensors,
                            units
                        )
                ),
            ];
            _query = new(Weights, "attention.query", units, AttentionWidth);
            _key = new(Weights, "attention.key", units, AttentionWidth, hasBias: false);
            _score = new(Weights, "attention.score", AttentionWidth, 1);
            _output = options.Head(Weights, [JointSpan.Blocks * (1 + span.Seasons.Count) * units], span, sensors);
        }

        public override Tensor Forward(TorchPass pass, JointBatch batch)
        {
            Tensor InBlocks(Block steps) => steps.ToTensor(pass.Device).view(steps.Groups, JointSpan.Blocks, -1, steps.Columns); // [windows, blocks, steps, sensors]
            Tensor MeanOfDirections(Tensor both) => both.view(both.shape[0], both.shape[1], 2, -1).mean([2]);
            Tensor recent = _recent.Apply(pass, _convolution.Apply(pass, InBlocks(batch.Recent)));
            Tensor joined = cat(
                [
                    recent,
                    .. _seasonal.Zip(batch.Seasonal, (layer, steps) =>
                        MeanOfDirections(layer.Apply(pass, InBlocks(steps).flatten(2)))
                    ),
                ],
                1
            );

            // e(t, u) = sigmoid(v tanh(Wq x(t) + Wk x(u) + b) + c), for every pair of blocks.
            Tensor pairs = _query.Apply(pass, joined).unsqueeze(2).Plus(_key.Apply(pass, joined).unsqueeze(1)).tanh();
            Tensor shares = _score.Apply(pass, pairs).squeeze(3).sigmoid().softmax(2); // [windows, blocks, blocks]
            return _output.Apply(pass, pass.Dropout(shares.bmm(joined).flatten(1)));
        }
    }
}
