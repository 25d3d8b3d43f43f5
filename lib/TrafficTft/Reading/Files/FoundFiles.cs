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
    ];

    private readonly Lazy<DirectoryInfo> _unpacked = new(() => Directory.CreateTempSubdirectory("traffic-tft-"));
    private int _entries;

    /// <summary>The tables and archives that have been found on disk.</summary>
    public List<string> Sources { get; } = [];

    /// <summary>The tables and archives that reading a folder would open.</summary>
    public static string[] TablesIn(string folder) => InputFile.Guard(folder, () => TablesIn(folder, new ReadingLog(), default));

    public InputFile[] Find(IEnumerable<string> paths) =>
        [.. paths.SelectMany(Under).DistinctBy(file => Path.GetFullPath(file.Path))];

    public void Dispose()
    {
        if (_unpacked.IsValueCreated)
        {
            LockedFiles.Discard(_unpacked.Value);
        }
    }

    private static bool IsHidden(string name) => name is ['.', ..] or ['~', '$', ..] or "__MACOSX";

    private static bool IsTable(string name) =>
        Extensions.Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase)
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
            $"{path} holds no table. Give a folder or an archive with files that end in {string.Join(' ', Extensions)}."
        );
        return files;
    }

    private List<InputFile> Opened(InputFile file)
    {
        Sources.Add(Path.GetFullPath(file.Path));
        return file.Kind == FileKind.Zip ? InputFile.Guard(file.Source, () => InArchive(file)) : [file];
    }

    private List<InputFile> InFolder(string folder) =>
        [.. TablesIn(folder, log, cancellation).SelectMany(path => Opened(new InputFile(path, path, WasFound: true)))];

    /// <summary>This product's own results are left out, unless the folder holds nothing else.</summary>
    private static string[] TablesIn(string folder, ReadingLog log, CancellationToken cancellation)
    {
        string[] tables = [.. Walk(folder, log, cancellation)];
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

    private static List<string> Walk(string folder, ReadingLog log, CancellationToken cancellation)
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
                files.AddRange(Walk(path, log, cancellation));
            }
            else if (File.Exists(path) && IsTable(path))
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

    private List<InputFile> InArchive(InputFile zip)
    {
        using var archive = new ZipArchive(zip.OpenBytes());
        List<InputFile> files = [];
        List<string> others = [];
        foreach (ZipArchiveEntry entry in archive.Entries.OrderBy(entry => entry.FullName, StringComparer.Ordinal))
        {
            cancellation.ThrowIfCancellationRequested();
            string name = entry.FullName.Replace('\\', '/').Replace('\0', ' ');
            if (name.EndsWith('/') || name.Split('/').Any(part => part is not ("." or "..") && IsHidden(part)))
            {
                continue;
            }

            // An entry's own name is never part of a path, so it cannot lead out of the folder.
            string path = Path.Combine(_unpacked.Value.FullName, Csv.Number(_entries++));
            if (IsTable(name) || archive.Entries.Count == 1)
            {
                Archives.Unpack(entry, path);
                var file = new InputFile(path, $"{zip.Source}/{name}", WasFound: true);
                BadInputException.ThrowUnless(
                    file.Kind != FileKind.Zip,
                    $"{file.Source} is an archive within an archive. Unpack the outer one, and give its folder."
                );
                files.Add(file);
            }
            else
            {
                others.Add(name);
            }
        }

        PassOver(zip.Source, others, log);
        return files;
    }

    private static void PassOver(string place, List<string> names, ReadingLog log)
    {
        if (names.Count > 0)
        {
            log.Warn(Finding.LeftOut, $"{place}: passed over {Words.List(names)}.");
        }
    }
}
