using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>
/// Reads counts as agencies export them: delimited text, Excel, Parquet, arrays or a DataFrame, alone or in folders and
/// archives. <see cref="TrafficData.Notes"/> says how the data was read.
/// </summary>
public static class TrafficFiles
{
    /// <summary>Reads a file, or every table in a folder or a zip archive.</summary>
    /// <exception cref="BadInputException">The input is unreadable or ambiguous. The message names the file, the line and the option that settles it.</exception>
    public static TrafficData Read(string path, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Read([path], options, cancellation);
    }

    /// <summary>Reads several files or folders as one data set.</summary>
    /// <exception cref="BadInputException">The input is unreadable or ambiguous.</exception>
    public static TrafficData Read(
        IReadOnlyList<string> paths,
        ReadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(paths);
        BadInputException.ThrowUnless(paths.Count > 0, "No file was given.");
        string? name =
            paths.Count == 1 && Path.Exists(paths[0])
                ? Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(paths[0])))
                : null;
        return Joined(
            Checked(options),
            settings => ReadFiles(name, found => found.Find(paths), settings, cancellation),
            cancellation
        );
    }

    /// <summary>Reads with the covariates that the options' second file does not have, and then adds those that it has.</summary>
    internal static TrafficData Joined(
        ReadOptions options,
        Func<ReadOptions, TrafficData> read,
        CancellationToken cancellation = default
    ) => JoinedFile.Open(options, cancellation) is { } joined ? joined.AddTo(read(joined.Rest)) : read(options);

    internal static TrafficData ReadFiles(
        string? name,
        Func<FoundFiles, IEnumerable<InputFile>> find,
        ReadOptions settings,
        CancellationToken cancellation
    )
    {
        var log = new ReadingLog();
        using var found = new FoundFiles(log, cancellation);
        TableLayout[] layouts = FileLayouts.Of([.. find(found)], settings, log, cancellation);
        name ??= Words.Count(layouts.Length, "file");
        string[] sideFiles =
        [
            .. settings.Holidays?.Split(',').Append(settings.Holidays) ?? [],
            settings.Neighbours ?? "",
            settings.Events ?? "",
        ];
        return DataAssembly.Of(name, layouts, settings, log) with
        {
            Sources = [.. found.Sources, .. sideFiles.Where(File.Exists).Select(Path.GetFullPath)],
        };
    }

    /// <summary>Reads a DataFrame by the same rules. In messages, its first row is line 2.</summary>
    /// <exception cref="BadInputException">The table is ambiguous, or holds no readings.</exception>
    public static TrafficData Read(DataFrame table, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        return ReadRows("DataFrame", () => new FrameRows(table), options);
    }

    /// <summary>Reads what a file would hold, in any format, from a stream's position to its end. The stream is left open.</summary>
    /// <exception cref="BadInputException">The input is unreadable or ambiguous.</exception>
    public static TrafficData ReadStream(Stream stream, ReadOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(stream);

        // The readers go through their input several times, and some formats begin at their end.
        DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-");
        try
        {
            string path = Path.Combine(folder.FullName, "stream");
            using (FileStream copy = File.Create(path))
            {
                stream.CopyToAsync(copy, cancellation).GetAwaiter().GetResult();
            }

            return Joined(
                Checked(options),
                settings => ReadFiles("stream", found => found.Opened(new InputFile(path, "stream")), settings, cancellation),
                cancellation
            );
        }
        finally
        {
            LockedFiles.Discard(folder);
        }
    }

    internal static TrafficData ReadRows(string name, Func<RowReader> open, ReadOptions? options) =>
        Joined(Checked(options), settings =>
        {
            var log = new ReadingLog();
            var raw = RawTable.Load(open, settings.DecimalMark, log, default);
            return DataAssembly.Of(name, [TableLayout.Find(raw, settings, log)], settings, log);
        });

    private static ReadOptions Checked(ReadOptions? options)
    {
        BadInputException.ThrowUnless(
            options?.Step is not { } step || (step >= TimeSpan.FromSeconds(1) && step <= TimeSpan.FromDays(7)),
            "--step must be from 1 second to 7 days."
        );
        BadInputException.ThrowUnless(
            options is not { CountRows: true, Step: null },
            "--count-rows needs the length of the intervals to count in, such as --step 15min."
        );
        BadInputException.ThrowUnless(
            options is not { CountRows: true, Sum: true },
            "--count-rows adds up the rows already. Leave --sum out."
        );
        BadInputException.ThrowUnless(
            options is not { CountRows: true } || options is { Cumulative: false, Latest: null },
            "--count-rows counts every row, and reads no values. Leave --cumulative and --latest out."
        );
        return options ?? new ReadOptions();
    }
}
