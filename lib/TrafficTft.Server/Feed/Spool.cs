namespace TrafficTft.Server;

/// <summary>A file that holds a table while it is read, since the readers go through their input several times.</summary>
internal sealed class Spool(Database database) : IDisposable
{
    public string Path { get; } = System.IO.Path.Combine(FolderOf(database), System.IO.Path.GetRandomFileName());

    /// <summary>Removes what a server that was killed has left.</summary>
    public static void Clear(Database database) =>
        Array.ForEach(Directory.CreateDirectory(FolderOf(database)).GetFiles(), file => file.Delete());

    public FileStream Create() => new(Path, FileMode.CreateNew, FileAccess.ReadWrite);

    /// <exception cref="IOException">There is no room for it.</exception>
    public async Task Fill(Stream source, CancellationToken cancellation)
    {
        try
        {
            await using FileStream file = Create();
            await source.CopyToAsync(file, cancellation);
        }
        catch (ArgumentOutOfRangeException error)
        {
            // That is how .NET reports a limit on the size of files.
            throw new IOException("The file system allows no larger file.", error);
        }
    }

    public void Dispose() => File.Delete(Path);

    private static string FolderOf(Database database) => System.IO.Path.Combine(database.Folder, "incoming");
}
