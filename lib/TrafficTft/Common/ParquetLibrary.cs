using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ParquetSharp.Arrow;

namespace TrafficTft;

/// <summary>Finds Arrow's native library, whose folder a notebook's kernel does not search.</summary>
internal static class ParquetLibrary
{
    private static int s_isPrepared;

    public static void Prepare()
    {
        if (Interlocked.Exchange(ref s_isPrepared, 1) == 0)
        {
            AssemblyLoadContext.GetLoadContext(typeof(FileReader).Assembly)!.ResolvingUnmanagedDll += (assembly, name) =>
                name == "ParquetSharpNative"
                && NativeFolders.Find(assembly, "parquetsharp", "25.0.1.2", name + NativeFolders.Extension) is { } path
                    ? NativeLibrary.Load(path)
                    : 0;
        }
    }
}
