using System.Globalization;
using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>
/// An interpolated sentence in two wordings, which differ where it names a <see cref="Setting"/>. A plain string does not convert
/// to it, so one wording cannot be lost by accident.
/// </summary>
[InterpolatedStringHandler]
internal sealed class Phrase
{
    /// <summary>The compiler passes sizes, which sentences are too short to need.</summary>
    public Phrase(int literalLength, int formattedCount) => _ = literalLength + formattedCount;

    public string InTool { get; private set; } = "";

    public string InCode { get; private set; } = "";

    public static Phrase Of(Phrase phrase) => phrase;

    public void AppendLiteral(string text) => AppendFormatted(new Setting(text, text));

    public void AppendFormatted(Phrase? phrase) => AppendFormatted(new Setting(phrase?.InTool ?? "", phrase?.InCode ?? ""));

    public void AppendFormatted(Setting setting)
    {
        InTool += setting.InTool;
        InCode += setting.InCode;
    }

    public void AppendFormatted<TValue>(TValue value, string? format = null) =>
        AppendLiteral((value as IFormattable)?.ToString(format, CultureInfo.InvariantCulture) ?? value?.ToString() ?? "");
}
