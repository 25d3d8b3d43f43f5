using System.Reflection;

namespace TrafficTft;

/// <summary>Where the library keeps files between runs.</summary>
internal static class Folders
{
    /// <summary>A per-user folder whose contents can be deleted at any time.</summary>
    public static string Cache => Variable("TRAFFIC_TFT_CACHE") ?? Path.Combine(UserCache(), "traffic-tft");

    /// <summary>The folder that this library was built or installed in. A notebook's kernel loads a copy from elsewhere, and says so.</summary>
    public static string Home { get; } = AppContext.GetData("TrafficTft.Home") as string ?? Of(typeof(Folders).Assembly);

    /// <summary>The root of the source checkout that this library was built in, if it still runs from there.</summary>
    public static string? Checkout { get; } = FindCheckout();

    public static string Of(Assembly assembly) =>
        Path.GetDirectoryName(assembly.Location) is { Length: > 0 } folder ? folder : AppContext.BaseDirectory;

    public static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    private static string UserCache()
    {
        const Environment.SpecialFolderOption Unchecked = Environment.SpecialFolderOption.DoNotVerify;
        return OperatingSystem.IsLinux()
            ? Variable("XDG_CACHE_HOME")
                ?? Path.Combine(Environment.GetFolderPath(Environment.SpecialFolder.UserProfile, Unchecked), ".cache")
            : Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Unchecked);
    }

    private static string? FindCheckout()
    {
        string? folder = Home;
        while (!string.IsNullOrEmpty(folder) && !File.Exists(Path.Combine(folder, "TrafficTft.Lib.sln")))
        {
            folder = Path.GetDirectoryName(folder);
        }

        return string.IsNullOrEmpty(folder) ? null : folder;
    }
}
