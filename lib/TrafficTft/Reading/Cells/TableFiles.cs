using System.IO.Compression;

namespace TrafficTft;

internal enum FileKind
{
    Text,
    Gzip,
    Workbook,
    Parquet,
}

/// <summary>Finds files, and opens each by what its first bytes say that it is.</summary>
internal static class TableFiles
{
    private static readonly string[] Extensions =
    [
        ".csv",
        ".tsv",
        ".tab",
        ".psv",
        ".txt",
        ".dat",
        ".gz",
        ".xlsx",
        ".xlsm",
        ".xls",
        ".xlsb",
        ".parquet",
        ".pq",
    ];

    /// <summary>Files as given, and for a folder the tables directly in it, by name.</summary>
    public static string[] Find(IEnumerable<string> paths, ReadingLog log) =>
        [.. paths.SelectMany(path => InFolder(path, log)).DistinctBy(Path.GetFullPath)];

    public static RowReader Open(string path, ReadOptions? options = null)
    {
        BadInputException.ThrowUnless(File.Exists(path), $"There is no file {path}.");
        BadInputException.ThrowUnless(
            new FileInfo(path).Length <= ReadingLimits.FileBytes,
            $"{path} is larger than the limit of {ReadingLimits.FileBytes / 1_000_000_000} GB. Split it by sensor or by period."
        );
        Stream OpenFile() => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);
        var encoding = TextDecoding.Named(options?.Encoding);
        return KindOf(path) switch
        {
            FileKind.Gzip => new DelimitedRows(path, () => new GZipStream(OpenFile(), CompressionMode.Decompress), encoding),
            FileKind.Workbook => TypedRows.OfWorkbook(path, OpenFile, options?.Sheet),
            FileKind.Parquet => TypedRows.OfParquet(path),
            _ => new DelimitedRows(path, OpenFile, encoding),
        };
    }

    /// <summary>Warns of an option for a kind of file that is not among these.</summary>
    public static void CheckOptionsApply(IEnumerable<string> files, ReadOptions options, ReadingLog log)
    {
        if (options.Sheet is not null && !files.Any(file => KindOf(file) == FileKind.Workbook))
        {
            log.Warn("--sheet has no effect: no file is a workbook.");
        }

        if (options.Encoding is not null && !files.Any(file => KindOf(file) is FileKind.Text or FileKind.Gzip))
        {
            log.Warn("--encoding has no effect: no file is text.");
        }
    }

    /// <summary>Turns what the system throws at a file that cannot be read into a message that names it.</summary>
    public static TResult Guard<TResult>(string path, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{path} cannot be read: {error.Message.TrimEnd('.')}. Check that it is whole, and that you may read it.",
                error
            );
        }
    }

    private static FileKind KindOf(string path)
    {
        using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        BadInputException.ThrowUnless(stream.CanSeek, $"{path} is a pipe, which can be read only once. Save it to a file first.");
        var start = new byte[4];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return start switch
        {
            [0x1F, 0x8B, ..] => FileKind.Gzip,
            [0x50, 0x4B, 3, 4] or [0xD0, 0xCF, 0x11, 0xE0] => FileKind.Workbook,
            _ when start.AsSpan().SequenceEqual("PAR1"u8) => FileKind.Parquet,
            _ => FileKind.Text,
        };
    }

    private static string[] InFolder(string path, ReadingLog log)
    {
        if (!Directory.Exists(path))
        {
            return File.Exists(path)
                ? [path]
                : throw new BadInputException($"There is no file or folder '{path}'. Check the path.");
        }

        static bool IsTable(string file) =>
            File.Exists(file)
            && Extensions.Contains(Path.GetExtension(file), StringComparer.OrdinalIgnoreCase)
            && !Path.GetFileName(file).StartsWith("readme", StringComparison.OrdinalIgnoreCase);
        ILookup<bool, string> entries = Guard(path, () => Directory.GetFileSystemEntries(path))
            .Where(entry => Path.GetFileName(entry) is not (['.', ..] or ['~', '$', ..]))
            .Order(StringComparer.Ordinal)
            .ToLookup(IsTable);
        BadInputException.ThrowUnless(
            entries.Contains(true),
            $"The folder {path} holds no table. Give a folder with files that end in {string.Join(' ', Extensions)}."
        );
        if (entries.Contains(false))
        {
            log.Warn($"{path}: passed over {Words.List(entries[false].Select(entry => Path.GetFileName(entry)))}.");
        }

        return [.. entries[true]];
    }
}
