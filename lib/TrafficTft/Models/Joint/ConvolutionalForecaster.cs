namespace TrafficTft;

/// <summary>A joint network with a convolution.</summary>
public abstract record ConvolutionalForecaster : JointForecaster
{
    private protected ConvolutionalForecaster() { }

    /// <summary>The convolution's filters. By default 32, and fewer beyond 32 sensors, so that the layer after it stays small.</summary>
    public int? Filters { get; init; }

    /// <summary>The side of its kernel.</summary>
    public int Kernel { get; init; } = 2;

    internal override void Validate()
    {
        base.Validate();
        RequireSize(Filters ?? 1, nameof(Filters));
        RequireSize(Kernel, nameof(Kernel), most: 16);
    }

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times).Integers("filters", 32, 512, step: 32).Choice("kernel", 2, 3);

    private protected ConvolutionLayer Convolution(WeightLayout weights, int steps, int sensors) =>
        new(weights, "convolution", (steps, sensors), Kernel, Filters ?? Math.Clamp(1024 / sensors, 2, 32));
}
