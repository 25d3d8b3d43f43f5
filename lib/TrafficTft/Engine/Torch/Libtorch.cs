using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using TorchSharp;

namespace TrafficTft;

/// <summary>Loads libtorch once for the process. Nothing may touch the <c>torch</c> class before <see cref="Start"/>.</summary>
internal static class Libtorch
{
    private const string Binding = "LibTorchSharp";
    private const string CpuVersion = "2.10.0";
    private static readonly Lazy<bool> Started = new(Load);

    private delegate int Mallopt(int parameter, int value);

    public static void Start() => _ = Started.Value;

    /// <exception cref="BadInputException">CUDA is asked for and absent.</exception>
    public static torch.Device Resolve(ComputeDevice device)
    {
        Start();
        bool cuda = device != ComputeDevice.Cpu && torch.cuda.is_available();
        BadInputException.ThrowUnless(
            cuda || device != ComputeDevice.Cuda,
            "The device 'cuda' was asked for, and libtorch sees no CUDA device. Use 'cpu' or 'auto'. With an NVIDIA GPU and its driver, "
                + "set TorchBackend to cuda in environment/Backend.props and build again."
        );
        return cuda ? torch.CUDA : torch.CPU;
    }

    private static bool Load()
    {
        try
        {
            if (OperatingSystem.IsLinux())
            {
                Preload(typeof(torch).Assembly);
                KeepFreedMemory();
            }

            // The thread count belongs to the process and changes how sums round. With one thread a seed gives one model, and fits share the cores.
            torch.set_num_threads(1);
            return true;
        }
        catch (Exception error)
            when (error
                    is DllNotFoundException
                        or TypeInitializationException
                        or NotSupportedException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            throw new DllNotFoundException(
                $"libtorch could not be loaded: {error.GetBaseException().Message.Trim()} Training a network needs the package "
                    + $"libtorch-cpu-{NativeFolders.RuntimeIdentifier} {CpuVersion}, or TorchSharp-cuda-linux, beside TorchSharp.",
                error
            );
        }
    }

    // Two copies of libtorch abort the process, so this takes the one beside TorchSharp, which TorchSharp itself would find.
    private static void Preload(Assembly torchSharp)
    {
        string? Find(string name) =>
            NativeFolders.Find(torchSharp, $"libtorch-cpu-{NativeFolders.RuntimeIdentifier}", CpuVersion, name);
        if (Find("libtorch.so") is not { } libtorch || Find($"lib{Binding}.so") is not { } binding)
        {
            return;
        }

        NativeLibrary.Load(libtorch);
        nint handle = LoadBinding(binding);
        nint Resolve(string name) => name.Contains(Binding, StringComparison.Ordinal) ? handle : 0;
        NativeLibrary.SetDllImportResolver(torchSharp, (name, _, _) => Resolve(name));
        AssemblyLoadContext.GetLoadContext(torchSharp)!.ResolvingUnmanagedDll += (_, name) => Resolve(name);
    }

    private static nint LoadBinding(string path)
    {
        try
        {
            return NativeLibrary.Load(path);
        }
        catch (DllNotFoundException error) when (error.Message.Contains(SymbolVersionPatch.Newer, StringComparison.Ordinal))
        {
            return NativeLibrary.Load(SymbolVersionPatch.PatchedCopy(path, Path.Combine(Folders.Cache, "native")));
        }
    }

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
