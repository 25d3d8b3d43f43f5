using System.Security.Cryptography;

namespace TrafficTft;

/// <summary>Finds the files of public data sets, and downloads those that are absent.</summary>
/// <param name="DataFolder">A folder of the user's, searched first and never written to.</param>
/// <param name="DownloadFolder">Where downloads are kept.</param>
/// <param name="Mirror">A base address that serves <c>dataset/file</c>, in place of the public addresses.</param>
internal sealed record DatasetStore(string? DataFolder, string DownloadFolder, string? Mirror)
{
    /// <summary>How long a download may go without a byte arriving.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(20);

    public static DatasetStore FromEnvironment() =>
        new(
            Folders.Variable("TRAFFIC_TFT_DATA"),
            Folders.Variable("TRAFFIC_TFT_DOWNLOADS") ?? Path.Combine(Folders.Checkout ?? Folders.Cache, "data"),
            Folders.Variable("TRAFFIC_TFT_MIRROR")
        );

    /// <summary>The path of a copy whose checksum is right.</summary>
    public string Fetch(DatasetFile file, IProgress<DownloadProgress>? progress, CancellationToken cancellation)
    {
        if (DataFolder is not null && Path.Combine(DataFolder, file.Dataset, file.Name) is var given && File.Exists(given))
        {
            return IsIntact(given, file)
                ? given
                : throw new BadInputException(
                    $"{given} is not the published file: its SHA-256 differs. Replace it with {file.Address}, or remove it to have it downloaded."
                );
        }

        string path = Path.Combine(DownloadFolder, file.Dataset, file.Name);
        if (File.Exists(path) && IsIntact(path, file))
        {
            return path;
        }

        string address = Mirror is null ? file.Address : $"{Mirror.TrimEnd('/')}/{file.Dataset}/{file.Name}";
        try
        {
            byte[] content = Task.Run(() => DownloadAsync(address, file, progress, cancellation), cancellation)
                .GetAwaiter()
                .GetResult();
            AtomicFile.Write(path, stream => stream.Write(content));
            return path;
        }
        catch (Exception error)
            when (error
                    is HttpRequestException
                        or IOException
                        or OperationCanceledException
                        or UriFormatException
                        or NotSupportedException
                        or UnauthorizedAccessException
            )
        {
            cancellation.ThrowIfCancellationRequested();
            string cause = error is OperationCanceledException ? "the server did not answer in time" : error.Message.TrimEnd('.');
            throw new DatasetUnavailableException(
                $"{file.Dataset} is not on this machine, and {file.Name} could not be downloaded from {address}: {cause}. "
                    + $"Run again with a network, or put the set's files in a folder '{file.Dataset}' and set TRAFFIC_TFT_DATA to the folder above it.",
                error
            );
        }
    }

    private static bool IsIntact(string path, DatasetFile file) =>
        new FileInfo(path).Length == file.Bytes && Matches(File.ReadAllBytes(path), file);

    private static bool Matches(byte[] content, DatasetFile file) =>
        Convert.ToHexStringLower(SHA256.HashData(content)) == file.Sha256;

    // The files are a few megabytes, so they stay in memory until their checksum is known.
    private async Task<byte[]> DownloadAsync(
        string address,
        DatasetFile file,
        IProgress<DownloadProgress>? progress,
        CancellationToken cancellation
    )
    {
        using var client = new HttpClient();
        using var silence = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        silence.CancelAfter(Patience);
        await using Stream body = await client.GetStreamAsync(new Uri(address), silence.Token);
        using var content = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (content.Length <= file.Bytes && await body.ReadAsync(buffer, silence.Token) is > 0 and int count)
        {
            content.Write(buffer, 0, count);
            progress?.Report(new DownloadProgress(file.Name, Math.Min(content.Length, file.Bytes), file.Bytes));
            silence.CancelAfter(Patience);
        }

        byte[] bytes = content.ToArray();
        return Matches(bytes, file) ? bytes : throw new IOException("what arrived does not have the published SHA-256");
    }
}
