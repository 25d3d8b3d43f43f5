namespace TrafficTft;

/// <summary>A file that another program would not let go of, and where its new version was left.</summary>
internal sealed record LockedFile(string Path, string Spare, string Reason)
{
    public override string ToString() =>
        $"{Path} could not be replaced, as happens while another program has it open. The new version is in {Spare}. The system said: {Reason}";
}

/// <summary>Windows cannot replace or delete a file that is open. A virus scanner holds one for a moment, and Excel for hours.</summary>
internal static class LockedFiles
{
    /// <summary>Milliseconds between attempts, about two and a half seconds in all.</summary>
    private static readonly int[] Pauses = [10, 30, 60, 100, 200, 400, 700, 1000];

    private static readonly AsyncLocal<Action<LockedFile>?> Handler = new();

    /// <summary>Until the result is disposed of, a file that cannot be replaced is handed to <paramref name="handler"/>, and the work goes on.</summary>
    public static IDisposable Tolerate(Action<LockedFile> handler)
    {
        var scope = new Scope(Handler.Value);
        Handler.Value = handler;
        return scope;
    }

    /// <summary>Moves a finished draft into place. If that cannot be done, the draft is kept beside it.</summary>
    /// <exception cref="IOException">It cannot be done, and the caller does not tolerate that.</exception>
    public static void Replace(string draft, string path)
    {
        if (FailureOf(() => File.Move(draft, path, overwrite: true)) is not { } failure)
        {
            return;
        }

        if (!File.Exists(draft))
        {
            throw new IOException($"{path} could not be written: another program removed its draft.", failure);
        }

        string spare = SpareOf(path);

        var locked = new LockedFile(
            path,
            FailureOf(() => File.Move(draft, spare, overwrite: true)) is null ? spare : draft,
            failure.Message
        );
        if (Handler.Value is not { } handler)
        {
            throw new IOException(locked.ToString(), failure);
        }

        handler(locked);
    }

    /// <summary>Where the new version of a locked file is left: <c>trials.unsaved.csv</c> for <c>trials.csv</c>.</summary>
    public static string SpareOf(string path) => Path.ChangeExtension(path, $".unsaved{Path.GetExtension(path)}");

    /// <summary>Deletes a file that is no longer needed. One that stays locked is left, which costs only space.</summary>
    public static void Discard(string path) => _ = FailureOf(() => File.Delete(path));

    /// <inheritdoc cref="Discard(string)"/>
    public static void Discard(DirectoryInfo folder) => _ = FailureOf(() => folder.Delete(recursive: true));

    /// <summary>Null once an attempt has worked, and otherwise what the last one met.</summary>
    private static Exception? FailureOf(Action action)
    {
        for (int attempt = 0; ; attempt++)
        {
            try
            {
                action();
                return null;
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // Other systems have no such locks, so there a second attempt would fail as the first did.
                bool mayPass = OperatingSystem.IsWindows() && error is not (FileNotFoundException or DirectoryNotFoundException);
                if (!mayPass || attempt == Pauses.Length)
                {
                    return error;
                }

                Thread.Sleep(Pauses[attempt]);
            }
        }
    }

    private sealed class Scope(Action<LockedFile>? outer) : IDisposable
    {
        public void Dispose() => Handler.Value = outer;
    }
}
