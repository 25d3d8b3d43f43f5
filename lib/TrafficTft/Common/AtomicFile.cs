namespace TrafficTft;

/// <summary>
/// Writes a file beside its destination and renames it, so that a reader finds the old file or the new one, whole. A link
/// is followed and stays, the file keeps its mode, and a pipe or a device is written into.
/// </summary>
internal static class AtomicFile
{
    public static void Write(string path, Action<Stream> write)
    {
        using (FileStream? special = MayBeSpecial(path) ? OpenSpecial(path) : null)
        {
            if (special is not null)
            {
                // Some formats seek while they are written.
                using var whole = new MemoryStream();
                write(whole);
                special.Write(whole.ToArray());
                return;
            }
        }

        path = RealPaths.Of(path);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        string draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write);
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(path));
            }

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

    /// <summary>Whether a path may be a pipe or a device, which have no length. Only opening it can tell, and a pipe can be opened once.</summary>
    public static bool MayBeSpecial(string path) =>
        !OperatingSystem.IsWindows()
        && File.Exists(path)
        && new FileInfo(RealPaths.Of(path)) is { Exists: false } or { Length: 0 };

    /// <summary>Null for an ordinary file, or a link to none yet.</summary>
    private static FileStream? OpenSpecial(string path)
    {
        FileStream stream;
        try
        {
            stream = new FileStream(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }

        try
        {
            // Only an ordinary file can be given a length.
            stream.SetLength(0);
        }
        catch (Exception error) when (error is IOException or NotSupportedException or ArgumentException)
        {
            return stream;
        }

        stream.Dispose();
        return null;
    }
}
