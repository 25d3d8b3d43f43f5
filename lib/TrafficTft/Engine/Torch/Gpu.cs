using TorchSharp;

namespace TrafficTft;

/// <summary>Decides whether a fit runs on a GPU. It loads libtorch only where that is the CUDA build.</summary>
internal static class Gpu
{
    private static readonly Lazy<string?> Obstacle = new(FindObstacle);

    /// <summary>Why no GPU can be used, with the remedy; null if one can.</summary>
    public static string? WhyNot => Obstacle.Value;

    /// <exception cref="BadInputException">CUDA is asked for and cannot be used.</exception>
    public static void Check(ComputeDevice device)
    {
        if (device == ComputeDevice.Cuda && WhyNot is { } cause)
        {
            throw new BadInputException($"The device 'cuda' cannot be used; choose 'cpu' or 'auto'. {cause}");
        }
    }

    /// <inheritdoc cref="Check"/>
    public static bool IsUsed(ComputeDevice device)
    {
        Check(device);
        return device != ComputeDevice.Cpu && WhyNot is null;
    }

    /// <summary>What to tell someone who installed the CUDA build and gets the CPU all the same.</summary>
    public static IEnumerable<Diagnostic> Diagnostics(ComputeDevice device) =>
        device == ComputeDevice.Auto && LibtorchFiles.IsCudaBuild && WhyNot is { } cause
            ? [new(Finding.Unavailable, $"Training uses the CPU. {cause}")]
            : [];

    private static string? FindObstacle()
    {
        if (!LibtorchFiles.IsCudaBuild)
        {
            return "This build has no CUDA libraries. With an NVIDIA GPU and its driver, set TorchBackend to cuda in "
                + "environment/Backend.props and build again.";
        }

        return Libtorch.WhyUnavailable ?? Libtorch.WhyCpuOnly ?? TryDevice();
    }

    // A driver can list a device that is too old, or too full, to run anything.
    private static string? TryDevice()
    {
        try
        {
            if (!torch.cuda.is_available())
            {
                return "libtorch sees no CUDA device. Check that nvidia-smi lists one, and that the driver supports CUDA 12.8.";
            }

            using var scope = torch.NewDisposeScope();
            torch.Tensor matrix = Tensors.From([1, 2, 3, 4], torch.CUDA, 2, 2);
            _ = matrix.matmul(matrix).ToArray();
            return null;
        }
        catch (Exception error)
            when (error is System.Runtime.InteropServices.ExternalException or InvalidOperationException or NotSupportedException)
        {
            return $"The GPU failed a first small product: {error.Message.Split('\n')[0].Trim()}";
        }
    }
}
