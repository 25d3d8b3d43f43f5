using System.Security.Cryptography;
using System.Text;

namespace TrafficTft;

/// <summary>
/// Tells this product's results from the exports beside them. A tidied file looks like any export, so a command that writes into its
/// own input folder lists the file there, with its checksum. Forecasts and cleaned readings are also known by their header.
/// </summary>
internal static class OwnOutputs
{
    private const string ListName = ".traffic-tft-outputs";

    private static readonly string[] ForecastHeaders =
    [
        "sensor,origin,time,step,forecast",
        "model,sensor,origin,time,step,forecast",
    ];

    /// <summary>Lists those of some outputs that lie within one of the inputs.</summary>
    public static void Mark(IEnumerable<string> outputs, IReadOnlyList<string> inputs)
    {
        bool IsAmongInputs(string output) => inputs.Any(input => Directory.Exists(input) && RealPaths.IsWithin(output, input));
        foreach (
            string output in outputs
                .Where(output => File.Exists(output) && !AtomicFile.MayBeSpecial(output) && IsAmongInputs(output))
                .Select(RealPaths.Of)
        )
        {
            IEnumerable<string> others = Entries(output).Where(entry => !Names(entry, output));
            AtomicFile.WriteText(ListOf(output), string.Concat(others.Append(EntryOf(output)).Select(entry => $"{entry}\n")));
        }
    }

    public static bool IsResult(string path) => IsListed(path) || ForecastHeaders.Any(header => StartsWith(path, header));

    /// <summary>Whether a file is listed, and has not changed since.</summary>
    public static bool IsListed(string path)
    {
        path = RealPaths.Of(path);
        return Entries(path).Where(entry => Names(entry, path)).ToArray() is [var entry] && entry == EntryOf(path);
    }

    /// <summary>Whether it holds what clean writes. That may be read by itself, but beside the exports it would repeat them with estimates.</summary>
    public static bool IsCleaned(string path) => StartsWith(path, "sensor,time,value,status\n");

    private static bool StartsWith(string path, string header)
    {
        if (AtomicFile.MayBeSpecial(path))
        {
            return false;
        }

        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        var start = new byte[header.Length];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(start) == header;
    }

    private static string ListOf(string path) => Path.Combine(Path.GetDirectoryName(path)!, ListName);

    private static string[] Entries(string path) => File.Exists(ListOf(path)) ? File.ReadAllLines(ListOf(path)) : [];

    private static bool Names(string entry, string path) => entry.Split("  ", 2)[^1] == Path.GetFileName(path);

    private static string EntryOf(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return $"{Convert.ToHexStringLower(SHA256.HashData(stream))}  {Path.GetFileName(path)}";
    }
}
