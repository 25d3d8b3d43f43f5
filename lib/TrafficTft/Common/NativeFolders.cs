using System.Reflection;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>Finds a package's native library, in a program's own folders or, from a notebook, in NuGet's cache.</summary>
internal static class NativeFolders
{
    public static string RuntimeIdentifier =>
        $"{(OperatingSystem.IsWindows() ? "win" : OperatingSystem.IsMacOS() ? "osx" : "linux")}-{RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}";

    public static string Extension =>
        OperatingSystem.IsWindows() ? ".dll"
        : OperatingSystem.IsMacOS() ? ".dylib"
        : ".so";

    /// <summary>The path of a file of a package, near the assembly that uses it; null if there is none.</summary>
    public static string? Find(Assembly user, string package, string version, string file)
    {
        string home = user == typeof(Folders).Assembly ? Folders.Home : Folders.Of(user);
        static string Native(params string[] root) =>
            Path.GetFullPath(Path.Combine([.. root, "runtimes", RuntimeIdentifier, "native"]));

        // After #r "nuget:" nothing is copied, and an assembly runs from <package>/<version>/lib/<framework> in NuGet's cache.
        string[] folders = [Native(home), home, Native(home, "..", ".."), Native(home, "..", "..", "..", "..", package, version)];
        return folders.Select(candidate => Path.Combine(candidate, file)).FirstOrDefault(File.Exists);
    }
}
