using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Reads the times and lengths that people type in a flag or a query. Each refusal names its flag.</summary>
internal static partial class Typed
{
    public static TimeSpan Length(string flag, string text) =>
        TryLength(text) ?? throw new BadInputException($"{flag} takes a length such as 30s, 5min, 1h, 1d or 2w, not '{text}'.");

    public static TimeSpan? TryLength(string text) =>
        LengthPattern().Match(text) is { Success: true } match
            ? int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)
                * TimeSpan.FromSeconds(
                    char.ToLowerInvariant(match.Groups[2].Value[0]) switch
                    {
                        's' => 1,
                        'm' => 60,
                        'h' => 3600,
                        'd' => 86_400,
                        _ => 7 * 86_400,
                    }
                )
            : null;

    /// <summary>A date alone is its midnight.</summary>
    public static DateTime LocalTime(string flag, string text) =>
        Parse(text) is { Offset: null } time
            ? time.Time
            : throw new BadInputException($"{flag} takes a local time such as 2024-03-04 or 2024-03-04T06:00, not '{text}'.");

    /// <summary>A local time, or one in UTC if it has an offset. A date alone is its midnight, or with <paramref name="isEnd"/> its last moment.</summary>
    public static DateTime Time(string flag, string text, bool isEnd = false)
    {
        (DateTime time, TimeSpan? offset, bool isDate) = Parse(text)
            ?? throw new BadInputException($"{flag} takes a time such as 2024-03-04 or 2024-03-04T06:00, not '{text}'.");
        return offset is not null ? DateTime.SpecifyKind(time - offset.Value, DateTimeKind.Utc)
            : isDate && isEnd ? time.AddDays(1).AddTicks(-1)
            : time;
    }

    /// <summary>The step that starts at a time, among some steps.</summary>
    public static int StepAt(TimeAxis times, StepRange steps, string flag, string text)
    {
        DateTime time = times.Local(Time(flag, text));
        (DateTime written, TimeSpan? offset, _) = Parse(text)!.Value;
        BadInputException.ThrowUnless(
            offset is null || times.Offsets is not null,
            $"The data's times have no offset, so give {flag} as a local time, such as {written:s}."
        );

        // When clocks go back, only the offset tells the two hours apart.
        int[] matches = [.. times.Over(steps).Index().Where(step => step.Item == time).Select(step => steps.First + step.Index)];
        return matches.Length > 0
            ? matches.FirstOrDefault(step => times.OffsetAt(step) == offset, matches[0])
            : throw new BadInputException(
                $"{flag} {text} lies outside the times that can be used, or is not the start of a step. "
                    + $"Give a time from {times.Format(steps.First)} to {times.Format(steps.End - 1)}, on the data's steps of {Words.Duration(times.Step)}."
            );
    }

    private static (DateTime Time, TimeSpan? Offset, bool IsDate)? Parse(string text) =>
        Stamp.Parse(text) is { Order: not null } stamp
        && stamp.Day(FieldOrder.Ymd) is { Year: >= ReadingLimits.FirstYear and <= ReadingLimits.LastYear } day
            ? (day + (stamp.Clock ?? default), stamp.Offset, stamp.Clock is null)
            : null;

    [GeneratedRegex(
        @"^([0-9]{1,6})\s*(s|sec|seconds?|m|min|minutes?|h|hr|hours?|d|days?|w|weeks?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex LengthPattern();
}
