namespace TrafficTft;

/// <summary>Where a network trains.</summary>
public enum ComputeDevice
{
    /// <summary>A CUDA device if one can be used, and the CPU otherwise. A CUDA build that falls back warns of the cause.</summary>
    Auto,

    /// <summary>The CPU.</summary>
    Cpu,

    /// <summary>The first CUDA device; an error if there is none.</summary>
    Cuda,
}
