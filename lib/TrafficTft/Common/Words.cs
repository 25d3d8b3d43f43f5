using System.Globalization;

namespace TrafficTft;

/// <summary>Numbers, durations and lists as people read them, the same in every locale.</summary>
internal static class Words
{
    public static string Count(long count, string noun) =>
        string.Create(CultureInfo.InvariantCulture, $"{count:N0} {noun}{(count == 1 ? "" : "s")}");

    public static string Duration(TimeSpan span) =>
        span switch
        {
            { TotalDays: > 1 } when span.Ticks % TimeSpan.TicksPerDay == 0 => Count(span.Days, "day"),
            { TotalDays: >= 3 } => string.Create(CultureInfo.InvariantCulture, $"{span.TotalDays:0.#} days"),
            { TotalHours: 1 or >= 2 } => string.Create(CultureInfo.InvariantCulture, $"{span.TotalHours:0.##} h"),
            { TotalMinutes: >= 1 } => string.Create(CultureInfo.InvariantCulture, $"{span.TotalMinutes:0.##} min"),
            _ => string.Create(CultureInfo.InvariantCulture, $"{span.TotalSeconds:0.##} s"),
        };

    /// <summary>To three significant digits, but with every whole digit.</summary>
    public static string Amount(double value) =>
        value.ToString(
            Math.Abs(value) switch
            {
                >= 100 => "#,0",
                >= 10 => "0.#",
                >= 1 => "0.##",
                _ => "G3",
            },
            CultureInfo.InvariantCulture
        );

    /// <summary>As 2024-03-04; empty for none.</summary>
    public static string Date(DateOnly? date) => date?.ToString("O", CultureInfo.InvariantCulture) ?? "";

    public static string Excerpt(ReadOnlySpan<char> text) => text.Length <= 60 ? text.ToString() : $"{text[..57]}...";

    /// <summary>The first few names, quoted, and how many more there are.</summary>
    public static string List(IEnumerable<string> names, int most = 8)
    {
        string[] all = [.. names];
        string shown = string.Join(", ", all.Take(most).Select(name => $"'{Excerpt(name)}'"));
        return all.Length <= most
            ? shown
            : string.Create(CultureInfo.InvariantCulture, $"{shown} and {all.Length - most:N0} more");
    }
}
