namespace TrafficTft.Server;

/// <summary>Takes the files of a folder as they appear or grow. It looks for itself, since network drives send no notices.</summary>
internal sealed class FolderWatch(string folder, Database database, Intake intake, Problems problems, Action<string> log)
{
    private const string Source = "file ";

    /// <summary>A file is read once it has not changed from one look to the next.</summary>
    private static readonly TimeSpan Pause = TimeSpan.FromSeconds(1);

    /// <summary>A last line with no line end may be half of one, until it has stood for so long.</summary>
    private static readonly TimeSpan LastLineWait = TimeSpan.FromMinutes(1);

    private static readonly string[] MadeOfLines =
    [
        ".csv",
        ".tsv",
        ".tab",
        ".psv",
        ".txt",
        ".dat",
        ".vol",
        ".prn",
        ".jsonl",
        ".ndjson",
    ];

    /// <summary>By path, the stamp of what has been taken or found unreadable.</summary>
    private readonly Dictionary<string, string> _done = database.Read(sql =>
        sql.Rows(row => (row.GetString(0), row.GetString(1)), "SELECT * FROM files").ToDictionary()
    );

    private Dictionary<string, (string Stamp, DateTime Since)> _seen = [];

    public void Run(CancellationToken stopping)
    {
        do
        {
            try
            {
                Look(stopping);
                problems["watch"] = null;
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                problems["watch"] = $"The files in {folder} cannot be taken just now: {error.Message}";
            }
        } while (!stopping.WaitHandle.WaitOne(Pause));
    }

    private static string StampOf(FileInfo file) => FormattableString.Invariant($"{file.Length} {file.LastWriteTimeUtc.Ticks}");

    private static IEnumerable<FileInfo> FilesIn(DirectoryInfo folder) =>
        folder
            .EnumerateFiles()
            .Where(file => FoundFiles.MayHoldReadings(file.Name) && file.Length > 0)
            .Concat(
                folder
                    .EnumerateDirectories()
                    .Where(inner => inner is { LinkTarget: null, Name: not ['.', ..] })
                    .SelectMany(FilesIn)
            );

    /// <summary>Cuts a copy after its last line end. Returns false if there was nothing to cut.</summary>
    private static bool CutLastLine(FileStream copy)
    {
        var tail = new byte[Math.Min(copy.Length, 1 << 22)];
        copy.Position = copy.Length - tail.Length;
        copy.ReadExactly(tail);
        int kept = tail.AsSpan().LastIndexOfAny((byte)'\n', (byte)'\r') + 1;

        // In UTF-16 a zero follows.
        kept += kept > 0 && kept < tail.Length && tail[kept] == 0 ? 1 : 0;
        copy.SetLength(copy.Length - tail.Length + kept);
        return kept < tail.Length;
    }

    private void Look(CancellationToken stopping)
    {
        Dictionary<string, (string Stamp, DateTime Since)> before = _seen;
        _seen = [];
        foreach (
            FileInfo file in FilesIn(new(folder))
                .OrderBy(file => file.LastWriteTimeUtc)
                .ThenBy(file => file.FullName, StringComparer.Ordinal)
        )
        {
            string name = Path.GetRelativePath(folder, file.FullName);
            string stamp = StampOf(file);
            bool isStill = before.TryGetValue(name, out (string Stamp, DateTime Since) seen) && seen.Stamp == stamp;
            _seen[name] = isStill ? seen : (stamp, DateTime.UtcNow);
            bool mayGrow = DateTime.UtcNow - _seen[name].Since < LastLineWait;
            string? done = _done.GetValueOrDefault(name);
            if (isStill && done != stamp && !(mayGrow && done == $"{stamp} cut") && !stopping.IsCancellationRequested)
            {
                Take(file, name, stamp, mayGrow);
            }
        }

        foreach (string gone in _done.Keys.Except(_seen.Keys).ToArray())
        {
            database.Write(sql => sql.Run("DELETE FROM files WHERE path = $1", gone));
            _done.Remove(gone);
            problems[Source + gone] = null;
        }
    }

    private void Take(FileInfo file, string name, string stamp, bool mayGrow)
    {
        using var spool = new Spool(database);
        bool isCut = false;
        try
        {
            using (
                FileStream source = InputFile.Guard(name, () =>
                    file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete)
                )
            )
            using (FileStream copy = spool.Create())
            {
                source.CopyTo(copy);
                isCut = mayGrow && MadeOfLines.Contains(file.Extension, StringComparer.OrdinalIgnoreCase) && CutLastLine(copy);
            }

            if (new FileInfo(file.FullName) is not { Exists: true } after || StampOf(after) != stamp)
            {
                return;
            }

            string taken = isCut ? $"{stamp} cut" : stamp;
            (Receipt receipt, Change? change) = intake.Take(new(spool.Path, name), file.FullName, sql =>
                sql.Run("INSERT OR REPLACE INTO files VALUES ($1, $2)", name, taken)
            );
            change?.Acknowledge();
            _done[name] = taken;
            log($"{name}: took {Words.Count(receipt.Taken, "reading")}.");
            receipt.Warnings.ToList().ForEach(warning => log($"warning: {name}: {warning}"));
            problems[Source + name] = receipt.Refusals is [var first, ..]
                ? $"{name}: {Words.Count(receipt.Refused, "reading")} refused. The first is of '{first.Sensor}' at '{first.Time}'. {first.Cause}"
                : null;
        }
        catch (Exception error) when (!Database.IsFailure(error))
        {
            // A program may still hold the file, so one that cannot be opened is tried again.
            _done[name] =
                error.InnerException is IOException or UnauthorizedAccessException ? ""
                : isCut ? $"{stamp} cut"
                : stamp;
            problems[Source + name] =
                isCut ? null
                : error is BadInputException ? error.Message
                : $"{name} could not be read: {error}";
        }
    }
}
