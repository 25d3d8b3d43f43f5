using System.Globalization;
using System.Text;
using System.Text.Unicode;
using Apache.Arrow;
using Apache.Arrow.Arrays;

namespace TrafficTft;

/// <summary>The values of an Arrow column, as the types that <see cref="TypedRows"/> spells.</summary>
internal static class ArrowCells
{
    /// <param name="array">The column.</param>
    /// <param name="zone">For times that are held in UTC: an IANA name or an offset.</param>
    /// <returns>Null for a type that is not read.</returns>
    public static Func<int, object?>? Of(IArrowArray array, string? zone)
    {
        Func<int, object?>? valueAt = array switch
        {
            TimestampArray times when zone is null => row => times.GetTimestamp(row)!.Value.DateTime,
            TimestampArray times when InZone(zone) is var local => row => local(times.GetTimestamp(row)!.Value),
            DictionaryArray coded when (Of(coded.Indices, null), Of(coded.Dictionary, zone)) is ({ } codes, { } labels) => row =>
                labels(Convert.ToInt32(codes(row), CultureInfo.InvariantCulture)),
            Date32Array days => row => days.GetDateOnly(row),
            Date64Array days => row => days.GetDateOnly(row),
            Time32Array times => row => TimeSpan.FromMilliseconds(times.GetMilliSeconds(row)!.Value),
            Time64Array times => row => TimeSpan.FromMicroseconds(times.GetMicroSeconds(row)!.Value),
            DurationArray spans => row => spans.GetTimeSpan(row),
            IReadOnlyList<string?> texts when array is StringArray or LargeStringArray or StringViewArray => row => texts[row],
            Decimal32Array numbers => row => numbers.GetDecimal(row),
            Decimal64Array numbers => row => numbers.GetDecimal(row),
            Decimal128Array numbers => row => numbers.GetValue(row),
            Decimal256Array numbers => row => numbers.GetValue(row),
            FixedSizeBinaryArray ids => row => TextOf(ids.GetBytes(row)),
            BinaryArray ids => row => TextOf(ids.GetBytes(row)),
            LargeBinaryArray ids => row => TextOf(ids.GetBytes(row)),
            BinaryViewArray ids => row => TextOf(ids.GetBytes(row)),
            NullArray => _ => null,
            BooleanArray flags => row => flags.GetValue(row),
            _ => NumbersOf(array),
        };
        return valueAt is null ? null : row => array.IsNull(row) ? null : valueAt(row);
    }

    private static Func<int, object?>? NumbersOf(IArrowArray array) =>
        array switch
        {
            DoubleArray numbers => row => numbers.GetValue(row),
            FloatArray numbers => row => numbers.GetValue(row),
            HalfFloatArray numbers => row => numbers.GetValue(row),
            Int64Array numbers => row => numbers.GetValue(row),
            Int32Array numbers => row => numbers.GetValue(row),
            Int16Array numbers => row => numbers.GetValue(row),
            Int8Array numbers => row => numbers.GetValue(row),
            UInt64Array numbers => row => numbers.GetValue(row),
            UInt32Array numbers => row => numbers.GetValue(row),
            UInt16Array numbers => row => numbers.GetValue(row),
            UInt8Array numbers => row => numbers.GetValue(row),
            _ => null,
        };

    private static Func<DateTimeOffset, DateTimeOffset> InZone(string zone)
    {
        if (StoredZones.OffsetOf(zone) is { } offset)
        {
            return time => time.ToOffset(offset);
        }

        TimeZoneInfo rules = SideFiles.Zone(StoredZones.NameOf(zone))!;
        return time => TimeZoneInfo.ConvertTime(time, rules);
    }

    /// <summary>Bytes are text if they read as such, and otherwise a UUID or hexadecimal digits.</summary>
    private static string TextOf(ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> unpadded = bytes.TrimEnd((byte)0);
        return Utf8.IsValid(unpadded) && !unpadded.IsEmpty && !unpadded.ContainsAnyInRange<byte>(0, 31)
                ? Encoding.UTF8.GetString(unpadded)
            : bytes.Length == 16 ? new Guid(bytes, bigEndian: true).ToString()
            : bytes.IsEmpty ? ""
            : $"0x{Convert.ToHexStringLower(bytes)}";
    }
}
