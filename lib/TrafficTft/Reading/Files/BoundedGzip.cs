using System.IO.Compression;

namespace TrafficTft;

/// <summary>Unpacks gzip up to the limit of a file's size. The format does not state its size, so that is projected from its start.</summary>
internal sealed class BoundedGzip(Stream packed) : GZipStream(packed, CompressionMode.Decompress)
{
    private const long ProjectedFrom = 16_000_000;

    private long _unpacked;

    public override int Read(byte[] buffer, int offset, int count) => Counted(base.Read(buffer, offset, count));

    private int Counted(int read)
    {
        _unpacked += read;
        bool isTooLarge =
            _unpacked > ProjectedFrom && (double)_unpacked * BaseStream.Length / BaseStream.Position > ReadingLimits.FileBytes;
        return isTooLarge
            ? throw new InvalidDataException($"it unpacks to more than the limit of {ReadingLimits.FileBytes / 1_000_000_000} GB")
            : read;
    }
}
