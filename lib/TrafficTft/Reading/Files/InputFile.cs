namespace TrafficTft;

internal enum FileKind
{
    Text,
    Gzip,
    Workbook,
    Parquet,
    Zip,
    Tar,
    Npy,
    Npz,
    Matlab,
    Hdf5,
}

/// <summary>A file to read, which is opened by what its first bytes say that it is.</summary>
/// <param name="Path">Where its bytes are.</param>
/// <param name="Source">What messages call it: for a file from an archive, the archive's path and then its own.</param>
/// <param name="WasFound">Whether it lay in a folder or an archive, and so may be a note.</param>
internal sealed record InputFile(string Path, string Source, bool WasFound = false)
{
    public InputFile(string path)
        : this(path, path) { }

    public FileKind Kind { get; } = Guard(Source, () => KindOf(Path, Source));

    public bool IsArchive => Kind is FileKind.Zip or FileKind.Tar;

    public bool HoldsArrays => Kind is FileKind.Npy or FileKind.Npz or FileKind.Matlab or FileKind.Hdf5;

    /// <summary>Turns what the system throws at a file that cannot be read into a message that names it.</summary>
    public static TResult Guard<TResult>(string source, Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is IOException or InvalidDataException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"{source} cannot be read: {error.Message.TrimEnd('.')}. Check that it is whole, and that you may read it.",
                error
            );
        }
    }

    public Stream OpenBytes() => OpenBytes(Path);

    /// <summary>The bytes, unpacked if they are gzip.</summary>
    public Stream OpenContent()
    {
        FileStream stream = OpenBytes(Path);
        bool isGzip = stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B;
        stream.Position = 0;
        return isGzip ? new BoundedGzip(stream) : stream;
    }

    /// <summary>Whether it is plain text whose last line has no line end.</summary>
    public bool EndsMidLine()
    {
        using FileStream stream = OpenBytes(Path);
        stream.Position = Math.Max(0, stream.Length - 1);
        return Kind == FileKind.Text && stream.ReadByte() is >= '0' and <= '9';
    }

    public RowReader OpenRows(ReadOptions? options = null) => Rows(options)();

    /// <summary>What opens the rows from their start, as often as needed. A document is parsed only once.</summary>
    public Func<RowReader> Rows(ReadOptions? options) =>
        Kind switch
        {
            FileKind.Text or FileKind.Gzip => new TextFile(this, options).Rows(),
            FileKind.Workbook => () => new WorkbookRows(this, options?.Sheet),
            FileKind.Parquet => () => new ParquetRows(this),
            _ => throw new BadInputException($"{Source} is not a table. Give a CSV, Excel or Parquet file."),
        };

    private static FileStream OpenBytes(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 1 << 16);

    private static FileKind KindOf(string path, string source)
    {
        BadInputException.ThrowUnless(File.Exists(path), $"There is no file {source}.");
        using FileStream stream = OpenBytes(path);
        BadInputException.ThrowUnless(
            stream.CanSeek,
            $"{source} is a pipe, which can be read only once. Save it to a file first."
        );
        BadInputException.ThrowUnless(
            stream.Length <= ReadingLimits.FileBytes,
            $"{source} is larger than the limit of {ReadingLimits.FileBytes / 1_000_000_000} GB. Split it by sensor or by period."
        );
        var start = new byte[10];
        stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        stream.Position = 0;
        using Stream content = start is [0x1F, 0x8B, ..] ? new BoundedGzip(stream) : stream;
        return start switch
        {
            _ when TarArchive.Begins(content) => FileKind.Tar,
            [0x1F, 0x8B, ..] => FileKind.Gzip,
            [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] => Archives.KindOf(stream, source),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => FileKind.Workbook,
            [0x93, .. var rest] when rest.AsSpan().StartsWith("NUMPY"u8) => FileKind.Npy,
            [0x89, .. var rest] when rest.AsSpan().StartsWith("HDF"u8) => FileKind.Hdf5,
            [0x80, >= 2 and <= 5, ..] => throw new BadInputException(
                $"{source} is a Python pickle, which could run code, and is never read. Save it as CSV, .npz or Parquet."
            ),
            _ when start.AsSpan().StartsWith("PAR1"u8) => FileKind.Parquet,
            _ when start.AsSpan().StartsWith("MATLAB 5."u8) || start.AsSpan().StartsWith("MATLAB 7."u8) => FileKind.Matlab,
            _ => FileKind.Text,
        };
    }
}
