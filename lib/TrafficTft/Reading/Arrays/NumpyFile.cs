using System.Buffers.Binary;
using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>The numeric arrays of a .npy or .npz file. The header is matched as text, and an array of objects is never unpickled.</summary>
internal static partial class NumpyFile
{
    private const int MostHeaderBytes = 1 << 16;

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static List<NumericArray> Arrays(InputFile file)
    {
        if (file.Kind == FileKind.Npy)
        {
            return Describe("array", file.OpenBytes) is { } only ? [only] : [];
        }

        using var archive = new ZipArchive(file.OpenBytes());
        return
        [
            .. archive
                .Entries.Index()
                .Where(entry => entry.Item.FullName.EndsWith(".npy", StringComparison.Ordinal))
                .Select(entry =>
                    Describe(entry.Item.FullName[..^4], entry.Item.Open) is { } array
                        ? array with
                        {
                            Load = () => Load(file, entry.Index),
                        }
                        : null
                )
                .OfType<NumericArray>(),
        ];
    }

    private static double[] Load(InputFile file, int entry)
    {
        using var archive = new ZipArchive(file.OpenBytes());
        return Describe("", archive.Entries[entry].Open)!.Load();
    }

    /// <summary>Null for an array of anything but real numbers.</summary>
    private static NumericArray? Describe(string name, Func<Stream> open)
    {
        string header;
        using (Stream stream = open())
        {
            header = ReadHeader(stream);
        }

        Match type = TypeCode().Match(header);
        Match shape = Shape().Match(header);
        if (!shape.Success || !header.Contains("'fortran_order'", StringComparison.Ordinal))
        {
            throw new InvalidDataException("an array's header is damaged");
        }

        NumberFormat format = type.Success
            ? new(type.Groups[2].Value[0], type.Groups[3].Value[0] - '0', IsBigEndian: type.Groups[1].Value == ">")
            : default;
        if (!format.IsKnown)
        {
            return null;
        }

        long[] lengths =
        [
            .. shape.Groups[1].Captures.Select(length => long.Parse(length.ValueSpan, CultureInfo.InvariantCulture)),
        ];
        int count = NumberFormat.CountOf(lengths);
        Stream OpenValues()
        {
            Stream stream = open();
            ReadHeader(stream);
            return stream;
        }

        return new(name, [.. lengths.Select(length => (int)length)], ColumnMajor().IsMatch(header), () =>
            format.Read(OpenValues, count)
        );
    }

    private static string ReadHeader(Stream stream)
    {
        // Six bytes of magic and two of version. The header's length has two bytes in version 1, and four since.
        var start = new byte[12];
        stream.ReadExactly(start, 0, 10);
        stream.ReadExactly(start, 10, start[6] == 1 ? 0 : 2);
        uint length = BinaryPrimitives.ReadUInt32LittleEndian(start.AsSpan(8));
        if (start[0] != 0x93 || length > MostHeaderBytes)
        {
            throw new InvalidDataException("an array's header is damaged");
        }

        var header = new byte[length];
        stream.ReadExactly(header);
        return Encoding.Latin1.GetString(header);
    }

    [GeneratedRegex(@"'descr':\s*'([<>|=])([a-z])([0-9])'")]
    private static partial Regex TypeCode();

    [GeneratedRegex(@"'shape':\s*\((?>\s*([0-9]{1,18})L?\s*(?:,|(?=\))))*\s*\)")]
    private static partial Regex Shape();

    [GeneratedRegex(@"'fortran_order':\s*True")]
    private static partial Regex ColumnMajor();
}
