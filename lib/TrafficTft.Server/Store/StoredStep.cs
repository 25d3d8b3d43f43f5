using System.Runtime.InteropServices;

namespace TrafficTft.Server;

/// <summary>
/// All readings of one time, by the sensors' ids. A row for each reading would take minutes to load at a restart. The first byte says
/// whether each takes 2 bytes, as small whole numbers do, or 8.
/// </summary>
internal sealed record StoredStep(Moment Time, byte[] Bytes)
{
    private const ushort Gap = ushort.MaxValue;

    /// <summary>The ids from this one on have no reading.</summary>
    public int Length => (Bytes.Length - 1) / Bytes[0];

    /// <summary>NaN where there is none.</summary>
    public double this[int sensor]
    {
        get
        {
            if (sensor >= Length)
            {
                return double.NaN;
            }

            ReadOnlySpan<byte> cell = Bytes.AsSpan(1 + (sensor * Bytes[0]));
            if (Bytes[0] == sizeof(double))
            {
                return MemoryMarshal.Read<double>(cell);
            }

            ushort small = MemoryMarshal.Read<ushort>(cell);
            return small == Gap ? double.NaN : small;
        }
    }

    public static StoredStep Of(Moment time, double[] readings)
    {
        double[] given = readings[..(Array.FindLastIndex(readings, value => !double.IsNaN(value)) + 1)];
        if (!Array.TrueForAll(given, value => double.IsNaN(value) || (value is >= 0 and < Gap && double.IsInteger(value))))
        {
            return new(time, [sizeof(double), .. MemoryMarshal.AsBytes(given.AsSpan())]);
        }

        ushort[] small = Array.ConvertAll(given, value => double.IsNaN(value) ? Gap : (ushort)value);
        return new(time, [sizeof(ushort), .. MemoryMarshal.AsBytes(small.AsSpan())]);
    }

    public IEnumerable<int> Observed() => Enumerable.Range(0, Length).Where(sensor => !double.IsNaN(this[sensor]));
}
