using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>A Transformer encoder with learned positions, averaged over the window and read by two dense layers.</summary>
public sealed record Transformer : AttentionForecaster
{
    /// <inheritdoc/>
    public override string Name => "transformer";

    /// <summary>The size of the vector that stands for one time step; a multiple of <see cref="Heads"/>.</summary>
    public int HiddenSize { get; init; } = 64;

    /// <summary>Attention heads in each block.</summary>
    public int Heads { get; init; } = 4;

    /// <summary>The inner size of each block's feed-forward network.</summary>
    public int FeedForwardSize { get; init; } = 128;

    /// <summary>The number of blocks.</summary>
    public int Layers { get; init; } = 2;

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times)
            .Choice("hidden-size", 32, 64, 128)
            .Choice("heads", 2, 4, 8)
            .Choice("feed-forward-size", 64, 128, 256)
            .Integers("layers", 1, 3);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(History, nameof(History), most: 4096);
        RequireSize(HiddenSize, nameof(HiddenSize));
        RequireSize(FeedForwardSize, nameof(FeedForwardSize), most: 4096);
        RequireSize(Layers, nameof(Layers), most: 16);
        Require(Heads >= 1 && HiddenSize % Heads == 0, nameof(Heads), Heads, "a divisor of the hidden size");
    }

    internal override ITrainable<WindowBatch> ArchitectureFor(InputLayout inputs) => new Network(this, inputs);

    private sealed class Network : AttentionNetwork
    {
        private readonly LinearLayer _projection;
        private readonly WeightSpec _positions;
        private readonly EncoderBlock[] _blocks;

        public Network(Transformer options, InputLayout layout)
            : base(options, layout, options.HiddenSize)
        {
            _projection = new(Weights, "projection", Inputs.Width, options.HiddenSize);
            _positions = Weights.Add(new("positions", 1, layout.History, options.HiddenSize, new Initial(Bound: 0.05)));
            _blocks =
            [
                .. Enumerable.Range(0, options.Layers).Select(block => new EncoderBlock(Weights, $"block.{block}", options)),
            ];
        }

        protected override Tensor Encode(TorchPass pass, Tensor window)
        {
            Tensor steps = _projection.Apply(pass, window).Plus(pass[_positions]); // [windows, steps, hidden]
            return _blocks.Aggregate(steps, (x, block) => block.Apply(pass, x)).mean([1]);
        }
    }

    private sealed class EncoderBlock(WeightLayout weights, string name, Transformer options)
    {
        private readonly LinearLayer _queryKeyValue = new(
            weights,
            $"{name}.query_key_value",
            options.HiddenSize,
            3 * options.HiddenSize
        );
        private readonly LinearLayer _joined = new(weights, $"{name}.joined", options.HiddenSize, options.HiddenSize);
        private readonly NormLayer _attentionNorm = new(weights, $"{name}.attention_norm", options.HiddenSize);
        private readonly LinearLayer _widen = new(weights, $"{name}.widen", options.HiddenSize, options.FeedForwardSize);
        private readonly LinearLayer _narrow = new(weights, $"{name}.narrow", options.FeedForwardSize, options.HiddenSize);
        private readonly NormLayer _feedForwardNorm = new(weights, $"{name}.feed_forward_norm", options.HiddenSize);

        public Tensor Apply(TorchPass pass, Tensor x)
        {
            Tensor[] parts = _queryKeyValue
                .Apply(pass, x)
                .view(x.shape[0], x.shape[1], 3, options.Heads, -1)
                .permute(2, 0, 3, 1, 4)
                .unbind(0);
            (Tensor query, Tensor key, Tensor value) = (parts[0], parts[1], parts[2]); // [windows, heads, steps, head]
            // The fused kernel never forms the weights, so a trace computes them the textbook way.
            pass.Record(AdditiveAttention.Traced, () =>
                query.matmul(key.transpose(2, 3)).Times(1 / Math.Sqrt(query.shape[3])).softmax(3)
            );
            Tensor attended = nn.functional.scaled_dot_product_attention(query, key, value).transpose(1, 2).flatten(2);
            x = _attentionNorm.Apply(pass, x.Plus(pass.Dropout(_joined.Apply(pass, attended))));
            return _feedForwardNorm.Apply(pass, x.Plus(pass.Dropout(_narrow.Apply(pass, _widen.Apply(pass, x).relu()))));
        }
    }
}
