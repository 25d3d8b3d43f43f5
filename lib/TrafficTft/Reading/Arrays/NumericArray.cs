namespace TrafficTft;

/// <summary>An array from a researcher's file. Its values are read only when they are asked for.</summary>
/// <param name="Name">What the file calls it.</param>
/// <param name="Shape">The length of each axis.</param>
/// <param name="IsColumnMajor">Whether the first axis runs fastest, as in MATLAB.</param>
/// <param name="Load">Reads the values, in the order of the file.</param>
internal sealed record NumericArray(string Name, int[] Shape, bool IsColumnMajor, Func<double[]> Load)
{
    /// <summary>From one value to the next along an axis.</summary>
    public int Stride(int axis) =>
        (IsColumnMajor ? Shape[..axis] : Shape[(axis + 1)..]).Aggregate(1, (product, length) => product * length);

    public override string ToString() => $"{Name} ({string.Join(" by ", Shape)})";
}

/// <summary>How binary numbers are stored.</summary>
/// <param name="Kind">As NumPy names them: f for a float, i for a signed integer, u for an unsigned one.</param>
/// <param name="Size">In bytes.</param>
/// <param name="IsBigEndian">Whether the highest byte comes first.</param>
internal readonly record struct NumberFormat(char Kind, int Size, bool IsBigEndian)
{
    public bool IsKnown => Kind is 'f' or 'i' or 'u' && Size is 1 or 2 or 4 or 8 && (Kind, Size) != ('f', 1);

    /// <summary>The values that a shape holds.</summary>
    /// <exception cref="InvalidDataException">They are more than the limit.</exception>
    public static int CountOf(IEnumerable<long> shape)
    {
        double count = shape.Aggregate(1.0, (product, length) => length < 0 ? double.NaN : product * length);
        return count <= ReadingLimits.ArrayValues && shape.All(length => length <= ReadingLimits.ArrayValues)
            ? (int)count
            : throw new InvalidDataException(
                $"an array claims more than the limit of {Words.Count(ReadingLimits.ArrayValues, "value")}"
            );
    }

    /// <summary>
    /// Reads numbers from a stream that <paramref name="open"/> gives at their start. It goes through them once without keeping
    /// any, so a header that claims more than its file holds costs no memory.
    /// </summary>
    public double[] Read(Func<Stream> open, int count)
    {
        var buffer = new byte[Size << 13];
        double[]? values = null;
        foreach (bool keeps in new[] { false, true })
        {
            using Stream stream = open();
            values = keeps ? new double[count] : null;
            for (int first = 0; first < count; first += 1 << 13)
            {
                Span<byte> bytes = buffer.AsSpan(0, Size * Math.Min(1 << 13, count - first));
                if (stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) < bytes.Length)
                {
                    throw new InvalidDataException("an array claims more values than the file holds");
                }

                for (int index = 0; values is not null && index * Size < bytes.Length; index++)
                {
                    values[first + index] = Decode(bytes.Slice(index * Size, Size));
                }
            }
        }

        return values!;
    }

    private double Decode(Span<byte> bytes)
    {
        if (IsBigEndian == BitConverter.IsLittleEndian)
        {
            bytes.Reverse();
        }

        return (Kind, Size) switch
        {
            ('f', 8) => BitConverter.ToDouble(bytes),
            ('f', 4) => BitConverter.ToSingle(bytes),
            ('f', _) => (double)BitConverter.ToHalf(bytes),
            ('i', 8) => BitConverter.ToInt64(bytes),
            ('i', 4) => BitConverter.ToInt32(bytes),
            ('i', 2) => BitConverter.ToInt16(bytes),
            ('i', _) => (sbyte)bytes[0],
            (_, 8) => BitConverter.ToUInt64(bytes),
            (_, 4) => BitConverter.ToUInt32(bytes),
            (_, 2) => BitConverter.ToUInt16(bytes),
            _ => bytes[0],
        };
    }
}
