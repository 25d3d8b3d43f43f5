namespace TrafficTft;

/// <summary>One file of a public data set, and the address that it is downloaded from.</summary>
internal sealed record DatasetFile(string Dataset, string Name, long Bytes, string Sha256, string Address);

/// <summary>How far a download has come.</summary>
/// <param name="File">The file's name.</param>
/// <param name="Received">Bytes received so far.</param>
/// <param name="Total">The file's size in bytes.</param>
public sealed record DownloadProgress(string File, long Received, long Total);

/// <summary>A public data set that is not on this machine and could not be downloaded.</summary>
public sealed class DatasetUnavailableException : BadInputException
{
    internal DatasetUnavailableException(string message, Exception? innerException)
        : base(message, innerException) { }
}
