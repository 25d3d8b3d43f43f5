using System.Buffers.Binary;
using System.IO.Compression;

namespace TrafficTft;

/// <summary>
/// Unpacks gzip up to the limit of a file's size, which is projected from its start. The framework takes a file that was cut off
/// for whole, so the end is checked here.
/// </summary>
internal sealed class BoundedGzip(FileStream packed) : GZipStream(packed, CompressionMode.Decompress)
{
    private const long ProjectedFrom = 16_000_000;

    /// <summary>Tapes and some downloads pad a file with zeros.</summary>
    private const int MostPadding = 1 << 14;

    private long _unpacked;
    private bool _isWhole;

    public override int Read(byte[] buffer, int offset, int count)
    {
        int read = base.Read(buffer, offset, count);
        _unpacked += read;
        if (_unpacked > ProjectedFrom && (double)_unpacked * packed.Length / packed.Position > ReadingLimits.FileBytes)
        {
            throw new InvalidDataException($"it unpacks to more than the limit of {ReadingLimits.FileBytes / 1_000_000_000} GB");
        }

        if (read == 0 && count > 0 && !_isWhole)
        {
            _isWhole = EndsWithItsSize() || CanBeContinued() ? true : throw new InvalidDataException("it was cut off");
        }

        return read;
    }

    /// <summary>A file of one member ends with its unpacked size.</summary>
    private bool EndsWithItsSize()
    {
        var end = new byte[Math.Min(packed.Length, MostPadding)];
        RandomAccess.Read(packed.SafeFileHandle, end, packed.Length - end.Length);
        var size = new byte[4];
        BinaryPrimitives.WriteUInt32LittleEndian(size, (uint)_unpacked);
        int start = end.AsSpan().TrimEnd((byte)0).Length - size.AsSpan().TrimEnd((byte)0).Length;
        return _unpacked > 0 && start >= 0 && end.AsSpan(start).StartsWith(size);
    }

    /// <summary>A file of several members is whole if one more after it unpacks as it should.</summary>
    private bool CanBeContinued()
    {
        ReadOnlySpan<byte> probe = "This member follows a whole one."u8;
        using var member = new MemoryStream();
        using (var packer = new GZipStream(member, CompressionMode.Compress, leaveOpen: true))
        {
            packer.Write(probe);
        }

        member.Position = 0;
        using var unpacked = new GZipStream(new ContinuedFile(packed.Name, member), CompressionMode.Decompress);
        var buffer = new byte[1 << 16];
        try
        {
            for (long left = _unpacked; left > 0; left -= buffer.Length)
            {
                unpacked.ReadExactly(buffer, 0, (int)Math.Min(left, buffer.Length));
            }

            return probe.SequenceEqual(buffer.AsSpan(0, unpacked.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)));
        }
        catch (InvalidDataException)
        {
            return false;
        }
    }

    private sealed class ContinuedFile(string path, Stream more)
        : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
    {
        public override int Read(byte[] buffer, int offset, int count) =>
            base.Read(buffer, offset, count) is > 0 and int read ? read : more.Read(buffer, offset, count);
    }
}
