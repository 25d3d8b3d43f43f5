using System.Globalization;

namespace TrafficTft;

/// <summary>Times that are written as one number.</summary>
internal static class NumberStamps
{
    /// <summary>Whether numbers are times of eight digits or more, close together. No count is so large, and so steady.</summary>
    public static bool AreTimes(double[] numbers) =>
        numbers is [>= 1e7, _, ..]
        && numbers.Max() < 1.1 * numbers.Min()
        && numbers.Max() > numbers.Min()
        && numbers.All(number => Parse(number.ToString("0", CultureInfo.InvariantCulture), default) is not null);

    public static bool Fill(Column column) =>
        column.IsNumeric
        && column.Numbers().First() >= 1e7
        && AreTimes([.. column.Sample().Select(label => NumberReader.Peek(label))]);

    /// <summary>20240304, with or without the time run on; Unix time in seconds or milliseconds; or a spreadsheet's count of days.</summary>
    public static Stamp? Parse(string label, DateTime dayZero)
    {
        string? format = label.Length switch
        {
            6 => "yyMMdd",
            8 => "yyyyMMdd",
            10 => "yyyyMMddHH",
            12 => "yyyyMMddHHmm",
            14 => "yyyyMMddHHmmss",
            _ => null,
        };
        if (
            format is not null
            && DateTime.TryParseExact(label, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time)
            && time.Year is >= 1980 and < 2100
        )
        {
            return Stamp.Of(time, null);
        }

        return NumberReader.Peek(label) switch
        {
            >= 20_000 and < 80_000 and var days => Stamp.Of(dayZero.AddSeconds(Math.Round(days * 86_400)), null),
            >= 3e8 and < 5e9 and var seconds => Stamp.Of(DateTime.UnixEpoch.AddSeconds(Math.Round(seconds)), TimeSpan.Zero),
            >= 3e11 and < 5e12 and var milliseconds => Stamp.Of(
                DateTime.UnixEpoch.AddSeconds(Math.Round(milliseconds / 1000)),
                TimeSpan.Zero
            ),
            _ => null,
        };
    }
}
