using System.Buffers.Binary;
using System.IO.Compression;
using System.Text;

namespace TrafficTft;

/// <summary>The numeric arrays of a MATLAB 5 file, compressed or not. A struct's fields count. Cells, text and sparse arrays are passed over.</summary>
internal sealed class MatFile
{
    private const int HeaderBytes = 128;
    private const int Matrix = 14;
    private const int Compressed = 15;
    private const int StructClass = 2;
    private const int MostVariables = 10_000;

    /// <summary>Of the names of a struct's fields together.</summary>
    private const int MostNameBytes = 1 << 18;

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
            (int type, uint bytes, _) = file.Tag(new(stream));
            stream.Position += bytes;
            if (type is Matrix or Compressed)
            {
                using Stream content = file.Open(start);
                file.Describe(new Cursor(content), start, name: null, depth: 0, arrays);
            }
        }

        return arrays;
    }

    /// <summary>Adds the array, or the struct's arrays, that begin at the cursor.</summary>
    private void Describe(Cursor cursor, long start, string? name, int depth, List<NumericArray> arrays)
    {
        ReadingLimits.RequireDepth(depth);

        // The classes 6 to 15 are the numeric ones, and the flag 0x800 marks complex numbers.
        uint flags = Number(SmallElement(cursor));
        bool isNumeric = (flags & 0xFF) is >= 6 and <= 15 && (flags & 0x800) == 0;
        if (!isNumeric && (flags & 0xFF) != StructClass)
        {
            return;
        }

        int[] shape = [.. SmallElement(cursor).Chunk(4).Select(length => (int)Number(length))];
        string own = Encoding.ASCII.GetString(SmallElement(cursor));
        name ??= own;
        if (isNumeric && FormatOf(Tag(cursor).Type) is { IsKnown: true } format)
        {
            long first = cursor.Position;
            Stream OpenValues() => new Cursor(Open(start)).MoveTo(first);
            arrays.Add(
                new(name, shape, IsColumnMajor: true, () =>
                    format.Read(OpenValues, NumberFormat.CountOf(shape.Select(length => (long)length)))
                )
            );
        }
        else if (!isNumeric && shape.All(length => length == 1))
        {
            int nameBytes = (int)Math.Clamp(Number(SmallElement(cursor)), 1, MostNameBytes);
            foreach (
                byte[] field in SmallElement(cursor, MostNameBytes).Chunk(nameBytes).TakeWhile(_ => arrays.Count < MostVariables)
            )
            {
                uint bytes = Tag(cursor).Bytes;
                long end = cursor.Position + bytes;
                if (bytes > 0)
                {
                    Describe(cursor, start, $"{name}.{Encoding.ASCII.GetString(field).Split('\0')[0]}", depth + 1, arrays);
                }

                cursor.MoveTo(end);
            }
        }
    }

    /// <summary>The stream just after a variable's tag.</summary>
    private Stream Open(long start)
    {
        Stream stream = File.OpenRead(_path);
        try
        {
            stream.Position = start;
            if (Tag(new(stream)).Type == Compressed)
            {
                stream = new ZLibStream(stream, CompressionMode.Decompress);
                Tag(new(stream));
            }

            return stream;
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    private NumberFormat FormatOf(int type)
    {
        (char kind, int size) = type switch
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
        return new(kind, size, _isBigEndian);
    }

    /// <summary>An element of at most four bytes has its type and length in one word.</summary>
    private (int Type, uint Bytes, bool IsPacked) Tag(Cursor stream)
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

    private byte[] SmallElement(Cursor stream, int mostBytes = 1024)
    {
        (_, uint bytes, bool isPacked) = Tag(stream);
        if (bytes > (isPacked ? 4 : mostBytes))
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

    /// <summary>Counts the bytes that were read, as a compressed stream does not.</summary>
    private sealed class Cursor(Stream stream)
    {
        public long Position { get; private set; }

        public void ReadExactly(Span<byte> bytes)
        {
            stream.ReadExactly(bytes);
            Position += bytes.Length;
        }

        public Stream MoveTo(long position)
        {
            var buffer = new byte[Math.Clamp(position - Position, 0, 1 << 16)];
            while (Position < position)
            {
                ReadExactly(buffer.AsSpan(0, (int)Math.Min(buffer.Length, position - Position)));
            }

            return Position == position ? stream : throw new InvalidDataException("a struct's field is longer than it says");
        }
    }
}
