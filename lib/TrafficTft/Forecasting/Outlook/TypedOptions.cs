using System.Globalization;

namespace TrafficTft;

/// <summary>Reads a forecast's options as people type them in a flag or a query. Each gives null for no text.</summary>
internal static class TypedOptions
{
    public static Threshold? Threshold(string flag, string? text)
    {
        if (text?.Trim() is not { } typed)
        {
            return null;
        }

        BadInputException.ThrowUnless(
            double.TryParse(typed.TrimEnd('%'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value),
            $"{flag} takes a number, or a share such as 60%, and not '{typed}'."
        );
        return typed.EndsWith('%') ? new(value / 100, IsShare: true) : new(value);
    }

    public static double[]? Levels(string flag, string? text)
    {
        double Level(string one) =>
            double.TryParse(one, NumberStyles.Float, CultureInfo.InvariantCulture, out double level)
                ? level
                : throw new BadInputException($"{flag} takes shares such as 0.05,0.5,0.95, and '{one}' is not a number.");

        return text is null ? null : Array.ConvertAll(text.Split(','), Level);
    }
}
