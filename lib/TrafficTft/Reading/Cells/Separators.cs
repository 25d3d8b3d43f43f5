namespace TrafficTft;

/// <summary>Works out which character separates cells.</summary>
internal static class Separators
{
    /// <summary>The comma comes last, as it loses a tie: it is also a decimal mark.</summary>
    private const string Candidates = "\t;|,";

    /// <summary>The one that Excel's "sep=" line names, or the one that splits the most lines into equally many cells.</summary>
    public static char Detect(string sample)
    {
        string[] lines =
        [
            .. sample
                .Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
                .Where(line => !string.IsNullOrWhiteSpace(line))
                .Take(600),
        ];
        if (
            lines is [{ Length: 5 } first, ..]
            && first.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
            && Candidates.Contains(first[4])
        )
        {
            return first[4];
        }

        // A long preamble may have separators of its own.
        lines = lines.Length > 60 ? lines[(lines.Length / 3)..] : lines;

        int Agreeing(Func<string, int> separators) =>
            lines
                .Select(separators)
                .Where(count => count > 0)
                .CountBy(count => count)
                .Select(entry => entry.Value)
                .DefaultIfEmpty()
                .Max();
        (char best, int agreeing) = Candidates
            .Select(candidate => (candidate, Lines: Agreeing(line => CountUnquoted(line, candidate))))
            .MaxBy(entry => entry.Lines);
        int spaced = Agreeing(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Length - 1);
        return agreeing * 10 < spaced ? ' '
            : agreeing > 0 ? best
            : ',';
    }

    private static int CountUnquoted(string line, char separator)
    {
        (int count, bool quoted) = (0, false);
        foreach (char character in line)
        {
            quoted ^= character == '"';
            count += !quoted && character == separator ? 1 : 0;
        }

        return count;
    }
}
