using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Splits series of one length into a moving average and the rest. The ends are padded with the first and last values.</summary>
internal sealed class Decomposition
{
    private readonly Block _average;

    public Decomposition(int steps, int window)
    {
        _average = Block.Zeros(1, steps, steps);
        for (int step = 0; step < steps; step++)
        {
            for (int near = step - (window / 2); near <= step + (window / 2); near++)
            {
                _average[0, step, Math.Clamp(near, 0, steps - 1)] += 1f / window;
            }
        }
    }

    /// <summary>Of [windows, steps, size].</summary>
    public (Tensor Seasonal, Tensor Trend) Apply(Tensor x)
    {
        Tensor trend = _average.ToTensor(x.device).expand(x.shape[0], -1, -1).bmm(x);
        return (x.Minus(trend), trend);
    }
}

/// <summary>Autoformer's stand-in for attention: the values, rolled by the delays at which queries and keys correlate best.</summary>
internal sealed class AutoCorrelationLayer(WeightLayout weights, string name, int size, double factor)
{
    /// <summary>The name in a trace of each layer's weight for each delay, [windows, steps].</summary>
    public const string Traced = "delays";
    private readonly LinearLayer _query = new(weights, $"{name}.query", size, size);
    private readonly LinearLayer _key = new(weights, $"{name}.key", size, size);
    private readonly LinearLayer _value = new(weights, $"{name}.value", size, size);
    private readonly LinearLayer _output = new(weights, $"{name}.output", size, size);

    /// <summary>R(d), the sum over t of q(t + d) k(t) round the window, averaged over the columns. By Wiener and Khinchin it is a product of spectra.</summary>
    public static Tensor Correlation(Tensor query, Tensor key) =>
        fft.irfft((fft.rfft(query.transpose(1, 2)) * fft.rfft(key.transpose(1, 2)).conj()).mean([1]), query.shape[1]); // [windows, steps]

    public Tensor Apply(TorchPass pass, Tensor x, Tensor source)
    {
        long steps = x.shape[1];
        Tensor Fitted(Tensor series) =>
            series.shape[1] >= steps
                ? series.narrow(1, 0, steps)
                : cat([series, zeros([series.shape[0], steps - series.shape[1], size], device: pass.Device)], 1);
        Tensor correlation = Correlation(_query.Apply(pass, x), Fitted(_key.Apply(pass, source)));
        (Tensor best, Tensor delays) = correlation.topk((int)Math.Clamp(factor * Math.Log(steps), 1, steps), 1);
        Tensor byDelay = zeros_like(correlation).scatter(1, delays, best.softmax(1));
        pass.Record(Traced, () => byDelay);

        // Row t of this circulant matrix holds the weight of delay d at column t + d, so one product does every roll.
        Tensor rolls = cat([byDelay, byDelay], 1).narrow(1, 1, (2 * steps) - 1).unfold(1, steps, 1).flip(1);
        return _output.Apply(pass, rolls.bmm(Fitted(_value.Apply(pass, source))));
    }
}

/// <summary>A convolution over three steps that wraps round the window, with no bias.</summary>
internal sealed class CircularConvolution(WeightLayout weights, string name, int inputs, int outputs, Initial? initial = null)
{
    private readonly LinearLayer _map = new(weights, name, 3 * inputs, outputs, hasBias: false, initial);

    public Tensor Apply(TorchPass pass, Tensor x) => _map.Apply(pass, cat([x.roll(1, 1), x, x.roll(-1, 1)], 2));
}

/// <summary>Correlation with itself, then with the encoder's output if there is one, then a feed-forward network. The trend is taken out after each.</summary>
internal sealed class AutoformerLayer(
    WeightLayout weights,
    string name,
    Autoformer options,
    Decomposition decomposition,
    bool decodes
)
{
    private readonly AutoCorrelationLayer _self = new(weights, $"{name}.self", options.HiddenSize, options.DelayFactor);
    private readonly AutoCorrelationLayer? _cross = decodes
        ? new(weights, $"{name}.cross", options.HiddenSize, options.DelayFactor)
        : null;
    private readonly LinearLayer _widen = new(
        weights,
        $"{name}.widen",
        options.HiddenSize,
        2 * options.HiddenSize,
        hasBias: false
    );
    private readonly LinearLayer _narrow = new(
        weights,
        $"{name}.narrow",
        2 * options.HiddenSize,
        options.HiddenSize,
        hasBias: false
    );

    public (Tensor Seasonal, Tensor Trend) Apply(TorchPass pass, Tensor x, Tensor? encoded = null)
    {
        Tensor? trend = null;
        void AddAndSplit(Tensor change)
        {
            (x, Tensor slow) = decomposition.Apply(x.Plus(pass.Dropout(change)));
            trend = trend is null ? slow : trend.Plus(slow);
        }

        AddAndSplit(_self.Apply(pass, x, x));
        if (_cross is not null)
        {
            AddAndSplit(_cross.Apply(pass, x, encoded!));
        }

        AddAndSplit(_narrow.Apply(pass, pass.Dropout(_widen.Apply(pass, x).gelu())));
        return (x, trend!);
    }
}
