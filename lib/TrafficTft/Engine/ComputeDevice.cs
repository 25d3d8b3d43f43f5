namespace TrafficTft;

/// <summary>Where a network trains.</summary>
public enum ComputeDevice
{
    /// <summary>A CUDA device if there is one, and the CPU otherwise.</summary>
    Auto,

    /// <summary>The CPU.</summary>
    Cpu,

    /// <summary>The first CUDA device; an error if there is none.</summary>
    Cuda,
}
