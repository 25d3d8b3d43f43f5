using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using System.Numerics;

namespace TrafficTft.Cli;

/// <summary>Words for what the parser would let pass, or would describe in the terms of .NET.</summary>
internal static class Usage
{
    /// <summary>Has every flag that takes a number read it strictly, so that 7,5 is not 75.</summary>
    public static void ReadNumbersStrictly(Command command)
    {
        foreach (Option flag in command.Options)
        {
            (flag as Option<int>)?.CustomParser = result => Number<int>(flag, result);
            (flag as Option<int?>)?.CustomParser = result => Number<int>(flag, result);
            (flag as Option<double>)?.CustomParser = result => Number<double>(flag, result);
        }

        foreach (Command inner in command.Subcommands)
        {
            ReadNumbersStrictly(inner);
        }
    }

    /// <summary>The first fault of a command line, or null. A mistyped flag comes first, as it causes others.</summary>
    public static string? FaultOf(ParseResult parsed)
    {
        IEnumerable<string> loose = parsed
            .CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens.Select(token => token.Value))
            .Concat(parsed.UnmatchedTokens);
        if (
            loose.FirstOrDefault(word => word is ['-', _, ..] && !char.IsAsciiDigit(word[1]) && !Path.Exists(word))
            is not { } typed
        )
        {
            return parsed.Errors is [var first, ..] ? $"{first.Message} Add --help to see the usage." : null;
        }

        Command command = parsed.CommandResult.Command;
        string name = typed.Split('=')[0];
        string? nearest = Nearest(
            name,
            command.Options.SelectMany(flag => flag.Aliases.Prepend(flag.Name)).Concat(["--help", "--threads"])
        );
        return $"{command.Name} has no flag {name}. {(nearest is null ? "" : $"Did you mean {nearest}? ")}Add --help to see the usage.";
    }

    private static TNumber Number<TNumber>(Option flag, ArgumentResult result)
        where TNumber : struct, INumber<TNumber>
    {
        bool isWhole = typeof(TNumber) == typeof(int);
        string text = result.Tokens[0].Value;
        if (
            !TNumber.TryParse(
                text,
                isWhole ? NumberStyles.Integer : NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out TNumber number
            )
        )
        {
            result.AddError(
                $"{flag.Name} takes {(isWhole ? "a whole number" : "a number with a decimal point, such as 0.5")}, and not '{text}'."
            );
        }

        return number;
    }

    private static string? Nearest(string typed, IEnumerable<string> flags)
    {
        string bare = typed.TrimStart('-').ToLowerInvariant();
        return flags
            .Select(flag => (Flag: flag, Bare: flag.TrimStart('-')))
            .Select(flag => (flag.Flag, Edits: flag.Bare.StartsWith(bare, StringComparison.Ordinal) ? 1 : Edits(bare, flag.Bare)))
            .Where(flag => flag.Edits <= Math.Max(2, bare.Length / 3))
            .OrderBy(flag => flag.Edits)
            .Select(flag => flag.Flag)
            .FirstOrDefault();
    }

    /// <summary>Levenshtein's distance.</summary>
    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int[] above = [.. row];
            row[0]++;
            for (int column = 1; column < row.Length; column++)
            {
                int replaced = above[column - 1] + (letter == to[column - 1] ? 0 : 1);
                row[column] = Math.Min(replaced, 1 + Math.Min(above[column], row[column - 1]));
            }
        }

        return row[^1];
    }
}
