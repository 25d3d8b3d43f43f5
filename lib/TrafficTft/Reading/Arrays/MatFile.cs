using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace TrafficTft;

/// <summary>The numeric arrays of a MATLAB 5 file, compressed or not. Cells, structures, text and sparse arrays are passed over.</summary>
internal sealed class MatFile
{
    private const int HeaderBytes = 128;
    private const int Matrix = 14;
    private const int Compressed = 15;
    private const int MostVariables = 10_000;

    private readonly string _path;
    private readonly bool _isBigEndian;

    private MatFile(string path, bool isBigEndian)
    {
        _path = path;
        _isBigEndian = isBigEndian;
    }

    /// <exception cref="InvalidDataException">The file is damaged, or of another version.</exception>
    public static List<NumericArray> Arrays(string path)
    {
        using FileStream stream = File.OpenRead(path);
        var header = new byte[HeaderBytes];
        stream.ReadExactly(header);
        var file = new MatFile(path, isBigEndian: header[^2] == 'M');
        if (header[^4..] is not ([0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I']))
        {
            throw new InvalidDataException("it is not in MATLAB 5 format. In MATLAB, save it again with -v7");
        }

        List<NumericArray> arrays = [];
        for (int variable = 0; variable < MostVariables && stream.Position + 8 <= stream.Length; variable++)
        {
            long start = stream.Position;
            (int type, uint bytes, _) = file.Tag(stream);
            stream.Position += bytes;
            if (type is Matrix or Compressed && file.Describe(start) is { } array)
            {
                arrays.Add(array);
            }
        }

        return arrays;
    }

    private NumericArray? Describe(long start)
    {
        using Stream stream = Open(start, out string name, out int[] shape, out NumberFormat format);
        return !format.IsKnown
            ? null
            : new(name, shape, IsColumnMajor: true, () =>
                format.Read(() => Open(start, out _, out _, out _), NumberFormat.CountOf(shape.Select(length => (long)length)))
            );
    }

    /// <summary>The stream at a variable's first value.</summary>
    private Stream Open(long start, out string name, out int[] shape, out NumberFormat format)
    {
        Stream stream = File.OpenRead(_path);
        try
        {
            stream.Position = start;
            if (Tag(stream).Type == Compressed)
            {
                stream = new ZLibStream(stream, CompressionMode.Decompress);
                Tag(stream);
            }

            // The classes 6 to 15 are the numeric ones, and the flag 0x800 marks complex numbers.
            uint flags = Number(SmallElement(stream));
            bool isNumeric = (flags & 0xFF) is >= 6 and <= 15 && (flags & 0x800) == 0;
            shape = isNumeric ? [.. SmallElement(stream).Chunk(4).Select(length => (int)Number(length))] : [];
            name = isNumeric ? Encoding.ASCII.GetString(SmallElement(stream)) : "";
            (char kind, int size) = (isNumeric ? Tag(stream).Type : 0) switch
            {
                1 => ('i', 1),
                2 => ('u', 1),
                3 => ('i', 2),
                4 => ('u', 2),
                5 => ('i', 4),
                6 => ('u', 4),
                7 => ('f', 4),
                9 => ('f', 8),
                12 => ('i', 8),
                13 => ('u', 8),
                _ => ('?', 0),
            };
            format = new(kind, size, _isBigEndian);
            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    /// <summary>An element of at most four bytes has its type and length in one word.</summary>
    private (int Type, uint Bytes, bool IsPacked) Tag(Stream stream)
    {
        var word = new byte[4];
        stream.ReadExactly(word);
        uint first = Number(word);
        if (first >> 16 != 0)
        {
            return ((int)(first & 0xFFFF), first >> 16, true);
        }

        stream.ReadExactly(word);
        return ((int)first, Number(word), false);
    }

    private byte[] SmallElement(Stream stream)
    {
        (_, uint bytes, bool isPacked) = Tag(stream);
        if (bytes > (isPacked ? 4 : 1024))
        {
            throw new InvalidDataException("a variable's header is damaged");
        }

        var padded = new byte[isPacked ? 4 : (bytes + 7) / 8 * 8];
        stream.ReadExactly(padded);
        return padded[..(int)bytes];
    }

    private uint Number(byte[] bytes) =>
        bytes.Length < 4 ? throw new InvalidDataException("a variable's header is damaged")
        : _isBigEndian ? BinaryPrimitives.ReadUInt32BigEndian(bytes)
        : BinaryPrimitives.ReadUInt32LittleEndian(bytes);
}
