using System.Text;

namespace TrafficTft;

/// <summary>Works out how a text file is encoded.</summary>
internal static class TextDecoding
{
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
            return name is null ? null : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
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
