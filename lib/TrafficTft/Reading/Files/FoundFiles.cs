using System.IO.Compression;

namespace TrafficTft;

/// <summary>Files as given, and the tables in folders and zip archives, by name. Archives stay unpacked until it is disposed of.</summary>
internal sealed class FoundFiles(ReadingLog log, CancellationToken cancellation) : IDisposable
{
    private static readonly string[] Extensions =
    [
        ".csv",
        ".tsv",
        ".tab",
        ".psv",
        ".txt",
        ".dat",
        ".vol",
        ".prn",
        ".gz",
        ".zip",
        ".xlsx",
        ".xlsm",
        ".xls",
        ".xlsb",
        ".parquet",
        ".pq",
        ".npy",
        ".npz",
        ".mat",
        ".h5",
        ".hdf5",
        ".tsf",
        ".tar",
        ".tgz",
    ];

    /// <summary>Beside tables, such files describe the sites or the export. They are read only where there is no table.</summary>
    private static readonly string[] Documents = [".json", ".jsonl", ".ndjson", ".geojson", ".xml", ".html", ".htm"];

    private readonly Lazy<DirectoryInfo> _unpacked = new(() => Directory.CreateTempSubdirectory("traffic-tft-"));
    private int _entries;

    /// <summary>The tables and archives that have been found on disk.</summary>
    public List<string> Sources { get; } = [];

    /// <summary>The tables and archives that reading a folder would open.</summary>
    public static string[] TablesIn(string folder) => InputFile.Guard(folder, () => TablesIn(folder, new ReadingLog(), default));

    /// <summary>Whether a file's name says that it may hold readings.</summary>
    public static bool MayHoldReadings(string name) => !IsHidden(name) && (IsAmong(Extensions, name) || IsAmong(Documents, name));

    public InputFile[] Find(IEnumerable<string> paths) =>
        [.. paths.SelectMany(Under).DistinctBy(file => Path.GetFullPath(file.Path))];

    public void Dispose()
    {
        if (_unpacked.IsValueCreated)
        {
            LockedFiles.Discard(_unpacked.Value);
        }
    }

    private static bool IsHidden(string name) =>
        name is ['.', ..] or ['~', '$', ..] or "__MACOSX" or "_SUCCESS" or "_metadata" or "_common_metadata";

    private static bool IsAmong(string[] extensions, string name) =>
        extensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase)
        && !Path.GetFileName(name).StartsWith("readme", StringComparison.OrdinalIgnoreCase);

    /// <summary>A link could lead in a circle, and a folder with a report holds this tool's results.</summary>
    private static bool IsEntered(FileSystemInfo entry) =>
        entry is DirectoryInfo { LinkTarget: null } && !File.Exists(Path.Combine(entry.FullName, "index.html"));

    private InputFile[] Under(string path)
    {
        BadInputException.ThrowUnless(Path.Exists(path), $"There is no file or folder '{path}'. Check the path.");
        InputFile[] files = InputFile.Guard(path, () =>
            (Directory.Exists(path) ? InFolder(path) : Opened(new InputFile(path))).ToArray()
        );
        BadInputException.ThrowUnless(
            files.Length > 0,
            $"{path} holds no table. Give a folder or an archive with files that end in {string.Join(' ', [.. Extensions, .. Documents])}."
        );
        return files;
    }

    /// <summary>The file, or if it is an archive, the tables in it.</summary>
    public List<InputFile> Opened(InputFile file)
    {
        Sources.Add(Path.GetFullPath(file.Path));
        return file.IsArchive ? InputFile.Guard(file.Source, () => InArchive(file)) : [file];
    }

    private List<InputFile> InFolder(string folder) =>
        [.. TablesIn(folder, log, cancellation).SelectMany(path => Opened(new InputFile(path, path, WasFound: true)))];

    /// <summary>This product's own results are left out, unless the folder holds nothing else.</summary>
    private static string[] TablesIn(string folder, ReadingLog log, CancellationToken cancellation)
    {
        string[] kinds = Walk(folder, Extensions, new(), cancellation).Any(path => !OwnOutputs.IsResult(path))
            ? Extensions
            : [.. Extensions, .. Documents];
        string[] tables = [.. Walk(folder, kinds, log, cancellation)];
        string[] results = Array.FindAll(tables, OwnOutputs.IsResult);
        string[] cleaned = [.. tables.Except(results).Where(OwnOutputs.IsCleaned)];
        string[] exports = [.. tables.Except(results).Except(cleaned)];
        if (exports.Length == 0)
        {
            return cleaned.Length > 0 ? cleaned : tables;
        }

        if (results.Length > 0)
        {
            log.Note(
                $"Results of earlier commands were not read as readings: {Words.List(results.Select(path => Path.GetFileName(path)))}."
            );
        }

        if (cleaned.Length > 0)
        {
            log.Warn(
                Finding.LeftOut,
                $"{folder}: passed over {Words.List(cleaned.Select(path => Path.GetFileName(path)))}, as cleaned readings hold estimates. Name such a file to read it."
            );
        }

        return exports;
    }

    private static List<string> Walk(string folder, string[] kinds, ReadingLog log, CancellationToken cancellation)
    {
        List<string> files = [];
        List<string> others = [];
        foreach (
            FileSystemInfo entry in new DirectoryInfo(folder)
                .GetFileSystemInfos()
                .Where(entry => !IsHidden(entry.Name))
                .OrderBy(entry => entry.Name, StringComparer.Ordinal)
        )
        {
            cancellation.ThrowIfCancellationRequested();
            string path = Path.Combine(folder, entry.Name);
            if (IsEntered(entry))
            {
                files.AddRange(Walk(path, kinds, log, cancellation));
            }
            else if (File.Exists(path) && IsAmong(kinds, path))
            {
                files.Add(path);
            }
            else if (!File.Exists(path) || !OwnOutputs.IsListed(path))
            {
                others.Add(entry.Name);
            }
        }

        PassOver(folder, others, log);
        return files;
    }

    private List<InputFile> InArchive(InputFile archive)
    {
        List<(string Name, string Path)> unpacked = [];
        List<string> others = [];
        foreach ((string given, Action<string> unpack) in EntriesOf(archive))
        {
            cancellation.ThrowIfCancellationRequested();
            string name = given.Replace('\\', '/').Replace('\0', ' ');
            if (name.EndsWith('/') || name.Split('/').Any(part => part is not ("." or "..") && IsHidden(part)))
            {
                continue;
            }

            // An entry's own name is never part of a path, so it cannot lead out of the folder.
            string path = Path.Combine(_unpacked.Value.FullName, Csv.Number(_entries++));
            if (IsAmong([.. Extensions, .. Documents], name) || unpacked.Count + others.Count == 0)
            {
                unpack(path);
                unpacked.Add((name, path));
            }
            else
            {
                others.Add(name);
            }
        }

        // An archive's only file is read whatever its name.
        string[] kinds = unpacked.Any(entry => IsAmong(Extensions, entry.Name)) ? Extensions : Documents;
        ILookup<bool, (string Name, string Path)> isRead = unpacked
            .OrderBy(entry => entry.Name, StringComparer.Ordinal)
            .ToLookup(entry => IsAmong(kinds, entry.Name) || unpacked.Count + others.Count == 1);
        PassOver(
            archive.Source,
            [.. isRead[false].Select(entry => entry.Name).Concat(others).Order(StringComparer.Ordinal)],
            log
        );
        List<InputFile> files =
        [
            .. isRead[true].Select(entry => new InputFile(entry.Path, $"{archive.Source}/{entry.Name}", WasFound: true)),
        ];
        return files.Find(file => file.IsArchive) is { } inner
            ? throw new BadInputException(
                $"{inner.Source} is an archive within an archive. Unpack the outer one, and give its folder."
            )
            : files;
    }

    private static IEnumerable<(string Name, Action<string> Unpack)> EntriesOf(InputFile archive)
    {
        using Stream content = archive.OpenContent();
        using ZipArchive? zip = archive.Kind == FileKind.Zip ? new(content) : null;
        foreach (
            (string, Action<string>) entry in zip?.Entries.Select(entry =>
                (entry.FullName, (Action<string>)(path => Archives.Unpack(entry, path)))
            )
                ?? TarArchive.Entries(content)
        )
        {
            yield return entry;
        }
    }

    private static void PassOver(string place, List<string> names, ReadingLog log)
    {
        if (names.Count > 0)
        {
            log.Warn(Finding.LeftOut, $"{place}: passed over {Words.List(names)}.");
        }
    }
}
