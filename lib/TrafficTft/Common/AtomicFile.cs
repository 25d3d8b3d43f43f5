namespace TrafficTft;

/// <summary>Writes a file beside its destination and renames it, so that a reader finds the old file or the new one, whole.</summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        path = Path.GetFullPath(path);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write);
            write(stream);
            stream.Flush(flushToDisk: true);
        }
        catch
        {
            LockedFiles.Discard(draft);
            throw;
        }

        LockedFiles.Replace(draft, path);
    }

    /// <summary>UTF-8, with no byte-order mark.</summary>
    public static void WriteText(string path, string text) =>
        Write(path, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(text)));
}
