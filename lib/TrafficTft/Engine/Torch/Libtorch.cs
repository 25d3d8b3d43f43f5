using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using TorchSharp;

namespace TrafficTft;

/// <summary>Loads libtorch once for the process. Nothing may touch the <c>torch</c> class before <see cref="Start"/>.</summary>
internal static class Libtorch
{
    private const string Binding = "LibTorchSharp";
    private static readonly Lazy<string?> Failure = new(TryLoad);

    [ThreadStatic]
    private static bool s_isThreadLimited;

    private delegate int Mallopt(int parameter, int value);

    /// <summary>Loads it if need be. Null if that worked, and otherwise the cause and the remedy.</summary>
    public static string? WhyUnavailable => Failure.Value;

    /// <summary>Once loaded: why the CUDA build was loaded without its CUDA part, if it was.</summary>
    public static string? WhyCpuOnly { get; private set; }

    /// <exception cref="DllNotFoundException">It cannot be loaded.</exception>
    public static void Start()
    {
        if (WhyUnavailable is { } cause)
        {
            throw new DllNotFoundException($"This model needs libtorch, which tft and stid do not. {cause}");
        }

        // The thread count changes how sums round. With one thread a seed gives one model, and fits share the cores.
        // OpenMP keeps that count for each caller, and some kernels start their threads before libtorch has passed it on.
        if (!s_isThreadLimited)
        {
            torch.set_num_threads(1);
            s_isThreadLimited = true;
        }
    }

    public static torch.Device DeviceOf(bool onGpu)
    {
        Start();
        return onGpu ? torch.CUDA : torch.CPU;
    }

    private static string? TryLoad()
    {
        // A program may have loaded a libtorch of its own, which the binding then finds.
        if (!LibtorchFiles.ArePresent && !NativeLibrary.TryLoad(Binding, LibtorchFiles.TorchSharp, null, out _))
        {
            return LibtorchFiles.HowToGet(NativeFolders.RuntimeIdentifier);
        }

        try
        {
            Load();
            return null;
        }
        catch (Exception error)
            when (error
                    is DllNotFoundException
                        or BadImageFormatException
                        or TypeInitializationException
                        or NotSupportedException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            return $"libtorch could not be loaded: {CauseOf(error)}. {LibtorchFiles.HowToMend(NativeFolders.RuntimeIdentifier)}";
        }
    }

    private static void Load()
    {
        if (OperatingSystem.IsLinux())
        {
            PreloadOnLinux(LibtorchFiles.TorchSharp);
            KeepFreedMemory();
        }
        else if (OperatingSystem.IsMacOS() && LibtorchFiles.Find("omp") is { } openMp)
        {
            // libtorch asks for Homebrew's OpenMP by its path. The copy beside it has that path as its name, so it serves once loaded.
            NativeLibrary.Load(openMp);
        }

        if (OperatingSystem.IsWindows() && Folders.Variable("KMP_AFFINITY") is null)
        {
            // OpenMP has no threads of ours to place. It surveys the processors all the same, and aborts where a call is missing, as in Wine.
            Environment.SetEnvironmentVariable("KMP_AFFINITY", "disabled");
        }

        // Loaded by path, a library's failure comes with the system's reason, which TorchSharp would drop.
        if (LibtorchFiles.Find("torch_cpu") is { } cpu)
        {
            NativeLibrary.Load(cpu);
        }

        // The first call into the binding, which fails here if it cannot be loaded.
        torch.set_num_threads(1);
    }

    // Two copies of libtorch abort the process, so this takes the one beside TorchSharp, which TorchSharp itself would find.
    private static void PreloadOnLinux(Assembly torchSharp)
    {
        if (
            LibtorchFiles.Find("torch") is not { } whole
            || LibtorchFiles.Find("torch_cpu") is not { } cpu
            || LibtorchFiles.Find(Binding) is not { } binding
        )
        {
            return;
        }

        NativeLibrary.Load(cpu);
        try
        {
            NativeLibrary.Load(whole);
        }
        catch (DllNotFoundException error) when (LibtorchFiles.IsCudaBuild)
        {
            WhyCpuOnly =
                $"libtorch's CUDA part could not be loaded: {CauseOf(error)}. TorchSharp's CUDA package lacks libtorch_nvshmem.so. "
                + $"Copy any library that is missing from PyTorch's own archive of libtorch {LibtorchFiles.Version} for CUDA 12.8 into {Path.GetDirectoryName(whole)}.";
        }

        nint handle = LoadBinding(binding);
        nint Resolve(string name) => name.Contains(Binding, StringComparison.Ordinal) ? handle : 0;
        NativeLibrary.SetDllImportResolver(torchSharp, (name, _, _) => Resolve(name));
        AssemblyLoadContext.GetLoadContext(torchSharp)!.ResolvingUnmanagedDll += (_, name) => Resolve(name);
    }

    private static nint LoadBinding(string path)
    {
        string copies = Path.Combine(Folders.Cache, "native");
        string usable = WhyCpuOnly is null ? path : BindingPatches.WithoutCuda(path, copies);
        try
        {
            return NativeLibrary.Load(usable);
        }
        catch (DllNotFoundException error) when (error.Message.Contains(BindingPatches.Newer, StringComparison.Ordinal))
        {
            return NativeLibrary.Load(BindingPatches.ForOlderLibstdcxx(usable, copies));
        }
    }

    /// <summary>The runtime puts general advice first, and the system's own words on the last line.</summary>
    private static string CauseOf(Exception error) => error.GetBaseException().Message.Trim().Split('\n')[^1].Trim().TrimEnd('.');

    // Each training step frees and allocates the same tensors. By default glibc hands them back to the system in between, and
    // faulting the pages in again costs more than the arithmetic.
    private static void KeepFreedMemory()
    {
        const int TrimThreshold = -1,
            MapThreshold = -3;
        if (NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "mallopt", out nint address))
        {
            var configure = Marshal.GetDelegateForFunctionPointer<Mallopt>(address);
            configure(TrimThreshold, 512 << 20);
            configure(MapThreshold, 32 << 20);
        }
    }
}
