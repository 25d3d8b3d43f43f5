using System.Reflection;
using TorchSharp;

namespace TrafficTft;

/// <summary>Finds libtorch's files without loading them, and knows what each system needs beside them.</summary>
internal static class LibtorchFiles
{
    public const string Version = "2.10.0";

    /// <summary>The platforms for which both libtorch and TorchSharp's binding are published.</summary>
    private static readonly string[] Platforms = ["linux-x64", "win-x64", "win-arm64", "osx-arm64"];

    public static Assembly TorchSharp => typeof(Scalar).Assembly;

    public static bool IsCudaBuild => Find("torch_cuda") is not null || (Find("torch_cpu") is null && CacheHoldsCudaBuild());

    public static bool ArePresent => Find("torch_cpu") is not null || IsCudaBuild;

    private static string Package => $"libtorch-cpu-{NativeFolders.RuntimeIdentifier}";

    /// <summary>The path of a library, named without its system's prefix and extension; null if it is absent.</summary>
    public static string? Find(string library) =>
        NativeFolders.Find(
            TorchSharp,
            Package,
            Version,
            $"{(OperatingSystem.IsWindows() ? "" : "lib")}{library}{NativeFolders.Extension}"
        );

    /// <summary>What to do where the files are absent.</summary>
    public static string HowToGet(string platform) =>
        Platforms.Contains(platform)
            ? $"libtorch is not installed. Build or install the tool again, or in a project of your own add the package libtorch-cpu-{platform} {Version}."
            : $"libtorch has no build for {platform}.";

    /// <summary>What to do where the files are there and do not load.</summary>
    public static string HowToMend(string platform) =>
        platform.Split('-') switch
        {
            ["win", var processor] =>
                $"Install the Microsoft Visual C++ Redistributable for {processor}: winget install Microsoft.VCRedist.2015+.{processor}",
            ["osx", _] => "It needs macOS 15 or later. If libomp is named above, run: brew install libomp",
            _ => "It needs a system with glibc, such as Debian 12 or Ubuntu 22.04, or a later one.",
        };

    // After #r "nuget:", TorchSharp itself gathers the CUDA build from its many packages.
    private static bool CacheHoldsCudaBuild() =>
        Path.GetDirectoryName(TorchSharp.Location) is { Length: > 0 } home
        && new DirectoryInfo(Path.Combine(home, "..", "..", "..")) is { Name: "torchsharp", Parent: { } cache }
        && cache.EnumerateDirectories("libtorch-cuda-*").Any();
}
