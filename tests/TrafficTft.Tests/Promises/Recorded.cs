namespace TrafficTft.Tests;

/// <summary>Files in Promises/recorded, which stand for what users have stored or rely on. Once released, one may be added to but never replaced.</summary>
internal static class Recorded
{
    /// <summary>With TRAFFIC_TFT_RECORD=1, a file or folder that is absent is made first.</summary>
    public static string PathOf(string name, Action<string> make)
    {
        string path = Path.Combine(Folders.Checkout!, "tests", "TrafficTft.Tests", "Promises", "recorded", name);
        if (!Path.Exists(path))
        {
            Assert.True(
                Folders.Variable("TRAFFIC_TFT_RECORD") == "1",
                $"{name} is not recorded. Run the tests with TRAFFIC_TFT_RECORD=1, and commit it."
            );
            make(path);
        }

        return path;
    }

    public static string[] Lines(string name, IEnumerable<string> now) =>
        File.ReadAllLines(PathOf(name, path => AtomicFile.WriteText(path, string.Concat(now.Select(line => $"{line}\n")))));
}
