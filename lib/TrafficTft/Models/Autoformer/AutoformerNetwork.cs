using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>The encoder keeps the seasonal part. The decoder refines its own, and accumulates the trend that each layer takes out.</summary>
internal sealed class AutoformerNetwork : TorchArchitecture<WindowBatch>
{
    /// <summary>The name in a trace of the history's trend and seasonal part, and then the forecast's, each [windows, steps, 1 or levels].</summary>
    public const string TracedParts = "parts";

    /// <summary>The reading and its mask, which are the last two columns of the history.</summary>
    private const int Values = 2;
    private readonly (DenseInputs Past, DenseInputs Future) _inputs;
    private readonly (int History, int Overlap, int Horizon) _steps;
    private readonly Decomposition _decomposition;
    private readonly Ends _encoderEnds;
    private readonly Ends _decoderEnds;
    private readonly AutoformerLayer[] _encoder;
    private readonly (AutoformerLayer Layer, CircularConvolution ToTrend)[] _decoder;
    private readonly LinearLayer _output;

    public AutoformerNetwork(Autoformer options, InputLayout layout)
    {
        _inputs = (new(layout.Past), new(layout.Future));
        _steps = (layout.History, (layout.History + 1) / 2, layout.Horizon);
        _decomposition = new(layout.History, options.MovingAverage);
        var ahead = new Decomposition(_steps.Overlap + layout.Horizon, options.MovingAverage);
        _encoderEnds = new(Weights, "encoder", _inputs.Future.Width, options.HiddenSize);
        _decoderEnds = new(Weights, "decoder", _inputs.Future.Width, options.HiddenSize);
        _encoder =
        [
            .. Enumerable
                .Range(0, options.EncoderLayers)
                .Select(layer => new AutoformerLayer(Weights, $"encoder.{layer}", options, _decomposition, decodes: false)),
        ];

        // Both maps to the output start at zero, so the first forecast is the history's mean.
        _decoder =
        [
            .. Enumerable
                .Range(0, options.DecoderLayers)
                .Select(layer =>
                    (
                        new AutoformerLayer(Weights, $"decoder.{layer}", options, ahead, decodes: true),
                        new CircularConvolution(
                            Weights,
                            $"decoder.{layer}.trend",
                            options.HiddenSize,
                            options.Levels.Count,
                            initial: Initial.Zero
                        )
                    )
                ),
        ];
        _output = new(Weights, "output", options.HiddenSize, options.Levels.Count, initial: Initial.Zero);
    }

    public override Tensor Forward(TorchPass pass, WindowBatch batch)
    {
        (int history, int overlap, int horizon) = _steps;
        Tensor past = _inputs.Past.Read(pass, batch.Past);
        (Tensor times, Tensor values) = (past.narrow(2, 0, _inputs.Future.Width), past.narrow(2, _inputs.Future.Width, Values));
        Tensor encoded = _encoderEnds.Finish(
            pass,
            _encoder.Aggregate(_encoderEnds.Embed(pass, values, times), (x, layer) => layer.Apply(pass, x).Seasonal)
        );

        // The decoder starts from the later half of the history. Ahead of it, the seasonal part is zero and the trend is the history's mean.
        Tensor Extended(Tensor known, Tensor ahead) => cat([known.narrow(1, history - overlap, overlap), ahead], 1);
        (Tensor reading, Tensor mask) = (values.narrow(2, 0, 1), values.narrow(2, 1, 1));
        (Tensor pastSeasonal, Tensor pastTrend) = _decomposition.Apply(reading);
        Tensor trend = Extended(pastTrend, reading.mean([1], keepdim: true).expand(-1, horizon, -1));
        Tensor start = Extended(cat([pastSeasonal, mask], 2), zeros([batch.Count, horizon, Values], device: pass.Device));
        Tensor seasonal = _decoderEnds.Embed(pass, start, Extended(times, _inputs.Future.Read(pass, batch.Future)));
        foreach ((AutoformerLayer layer, CircularConvolution toTrend) in _decoder)
        {
            (seasonal, Tensor slow) = layer.Apply(pass, seasonal, encoded);
            trend = trend.Plus(toTrend.Apply(pass, slow));
        }

        (trend, seasonal) = (
            trend.narrow(1, overlap, horizon),
            _output.Apply(pass, _decoderEnds.Finish(pass, seasonal)).narrow(1, overlap, horizon)
        );
        Array.ForEach([pastTrend, pastSeasonal, trend, seasonal], part => pass.Record(TracedParts, () => part));
        return trend.Plus(seasonal).transpose(0, 1);
    }

    /// <summary>The embedding before a stack of layers, which has no positions, and the normalisation after it, which leaves no mean over time.</summary>
    private sealed class Ends(WeightLayout weights, string name, int timeFeatures, int size)
    {
        private readonly CircularConvolution _values = new(weights, $"{name}.values", Values, size);
        private readonly LinearLayer _times = new(weights, $"{name}.times", timeFeatures, size, hasBias: false);
        private readonly NormLayer _norm = new(weights, $"{name}.norm", size);

        public Tensor Embed(TorchPass pass, Tensor values, Tensor times) =>
            pass.Dropout(_values.Apply(pass, values).Plus(_times.Apply(pass, times)));

        public Tensor Finish(TorchPass pass, Tensor x)
        {
            Tensor normal = _norm.Apply(pass, x);
            return normal.Minus(normal.mean([1], keepdim: true));
        }
    }
}
