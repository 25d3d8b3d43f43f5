namespace TrafficTft.Tests;

/// <summary>A temporary folder, with a space in its name.</summary>
internal sealed class Scratch : IDisposable
{
    public string Folder { get; } = Directory.CreateTempSubdirectory("traffic tft ").FullName;

    public string this[string name] => Path.GetFullPath(Path.Combine(Folder, name));

    public string Write(string name, string text) => Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(this[name])!);
        File.WriteAllBytes(this[name], bytes);
        return this[name];
    }

    public string[] Files() =>
        [
            .. Directory
                .EnumerateFiles(Folder, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder, path))
                .Order(),
        ];

    public void Dispose() => Directory.Delete(Folder, recursive: true);
}
