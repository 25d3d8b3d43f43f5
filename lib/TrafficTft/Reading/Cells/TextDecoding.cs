using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Works out how a text file is encoded.</summary>
/// <param name="given">The encoding that the user names, which always holds.</param>
/// <param name="remembered">That of a model's training, which holds unless the file is plainly Unicode.</param>
internal sealed partial class TextDecoding(string? given, string? remembered)
{
    public Encoding Of(ReadOnlySpan<byte> start)
    {
        Encoding detected = Detect(start);

        // The sample may end within a character.
        ReadOnlySpan<byte> lines = start[..(start.LastIndexOf((byte)'\n') + 1)];
        bool isUnicode =
            detected.CodePage != Encoding.UTF8.CodePage || (!Ascii.IsValid(lines) && System.Text.Unicode.Utf8.IsValid(lines));
        bool isWide = Named(remembered)?.GetByteCount("a") > 1;
        return Named(given) ?? (isUnicode || isWide ? null : Named(remembered)) ?? detected;
    }

    /// <summary>
    /// From a byte-order mark, or from the zero bytes of UTF-16. Otherwise UTF-8, in which any byte that is not valid is read as
    /// Windows-1252, so that a legacy file is read wherever its first accent comes.
    /// </summary>
    public static Encoding Detect(ReadOnlySpan<byte> start)
    {
        (int evenZeros, int oddZeros) = (0, 0);
        for (int index = 0; index + 1 < start.Length; index += 2)
        {
            evenZeros += start[index] == 0 ? 1 : 0;
            oddZeros += start[index + 1] == 0 ? 1 : 0;
        }

        return start switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            _ when oddZeros > start.Length / 4 && evenZeros < start.Length / 16 => Encoding.Unicode,
            _ when evenZeros > start.Length / 4 && oddZeros < start.Length / 16 => Encoding.BigEndianUnicode,
            _ => Encoding.GetEncoding(Encoding.UTF8.CodePage, EncoderFallback.ReplacementFallback, new WesternFallback()),
        };
    }

    public static Encoding? Named(string? name)
    {
        try
        {
            return name?.Trim().ToLowerInvariant() switch
            {
                null => null,
                "utf8" or "utf_8" or "utf-8-sig" => Encoding.UTF8,
                "latin-1" or "latin_1" => Encoding.Latin1,
                var page
                    when CodePage().Match(page) is { Success: true } match
                        && int.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture) is var number =>
                    CodePagesEncodingProvider.Instance.GetEncoding(number) ?? Encoding.GetEncoding(number),
                var other => CodePagesEncodingProvider.Instance.GetEncoding(other)
                    ?? CodePagesEncodingProvider.Instance.GetEncoding(other.Replace('_', '-'))
                    ?? Encoding.GetEncoding(other),
            };
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new BadInputException(
                $"There is no encoding '{name}'. Give a name such as utf-8, windows-1250 or shift_jis.",
                error
            );
        }
    }

    /// <summary>Whether decoding has met a byte that is not UTF-8.</summary>
    public static bool FellBack(Encoding encoding) => encoding.DecoderFallback is WesternFallback { WasUsed: true };

    [GeneratedRegex("^(?:cp|ms|windows)?[-_ ]?([1-9][0-9]{2,4})$")]
    private static partial Regex CodePage();

    private sealed class WesternFallback : DecoderFallback
    {
        private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

        public bool WasUsed { get; private set; }

        public override int MaxCharCount => 3;

        public override DecoderFallbackBuffer CreateFallbackBuffer() => new Pending(this);

        private sealed class Pending(WesternFallback owner) : DecoderFallbackBuffer
        {
            private string _text = "";
            private int _position;

            public override int Remaining => _text.Length - _position;

            public override bool Fallback(byte[] bytesUnknown, int index)
            {
                (_text, _position, owner.WasUsed) = (Western.GetString(bytesUnknown), 0, true);
                return true;
            }

            public override char GetNextChar() => Remaining > 0 ? _text[_position++] : '\0';

            public override bool MovePrevious() => _position > 0 && _position-- > 0;
        }
    }
}
