using System.Globalization;
using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>
/// Reads numbers with either decimal mark and any usual grouping. "1,234" alone could be either, so it is first read as a decimal,
/// and <see cref="Read"/> settles it from the rest of the file. Several threads may parse at once.
/// </summary>
internal sealed class NumberReader
{
    /// <summary>Networks compute in single precision, and square what they are given.</summary>
    public const double Largest = 1e18;
    private static readonly string[] MissingWords =
    [
        "na",
        "n/a",
        "n.a.",
        "nan",
        "null",
        "none",
        "nil",
        "missing",
        "#n/a",
        "#na",
        "-",
        "--",
        "\u2013",
        "\u2014",
        ".",
        "?",
        "\\n",
    ];
    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 16).Select(power => Math.Pow(10, power))];
    private readonly char? _mark;
    private readonly Lock _evidence = new();

    /// <summary>The first cell that proves each decimal mark, and the first that leaves each in doubt; the point, then the comma.</summary>
    private readonly (string Cell, int Line)?[] _proofs = new (string, int)?[2];
    private readonly (string Cell, int Line)?[] _doubts = new (string, int)?[2];
    private double _largestWhole = -1;

    /// <summary>A mark that was given or has been proved, and so needs no more thought.</summary>
    private char _known;

    private NumberReader(char? mark) => (_mark, _known) = (mark, mark ?? default);

    /// <summary>For numbers that a file stores as such.</summary>
    public static NumberReader OfStored() => new('.');

    /// <summary>For a column whose thousands a character separates.</summary>
    public static NumberReader GroupedBy(char group) => new(Other(group));

    /// <summary>The first cell that could be thousands and was read as a decimal, if no other proves that.</summary>
    public string? Unproved => _mark is null && _proofs is [null, null] ? (_doubts[0] ?? _doubts[1])?.Cell : null;

    /// <summary>Whether the mark was settled before reading.</summary>
    public bool IsGiven => _mark is not null;

    /// <summary>The decimal mark that the file uses, or null if it has only whole numbers.</summary>
    public char? Mark =>
        _mark
        ?? (
            _proofs[1] is not null || _doubts[1] is not null ? ','
            : _proofs[0] is not null || _doubts[0] is not null ? '.'
            : null
        );

    /// <summary>Runs <paramref name="pass"/> over the rows, and once more if its first reading of the marks turns out wrong.</summary>
    /// <param name="open">Opens the rows from their start.</param>
    /// <param name="mark">The decimal mark, if it is given.</param>
    /// <param name="pass">Reads them.</param>
    /// <param name="columnsOf">Gives what each column of a result says by itself.</param>
    public static TResult Read<TResult>(
        Func<RowReader> open,
        char? mark,
        Func<RowReader, NumberReader, TResult> pass,
        Func<TResult, MarkEvidence[]>? columnsOf = null
    )
    {
        using (RowReader rows = open())
        {
            var numbers = new NumberReader(mark);
            TResult result = pass(rows, numbers);
            if (numbers._mark is not null || (mark = numbers.Correction(rows, columnsOf?.Invoke(result) ?? [])) is null)
            {
                return result;
            }
        }

        return Read(open, mark, pass);
    }

    public static bool IsMissing(ReadOnlySpan<char> cell)
    {
        foreach (string word in MissingWords)
        {
            if (cell.Equals(word, StringComparison.OrdinalIgnoreCase))
            {
                return true;
            }
        }

        return cell.IsEmpty;
    }

    /// <summary>The cell's number under its own marks, for looking a file over; NaN if it holds none.</summary>
    public static double Peek(ReadOnlySpan<char> cell) =>
        new NumberReader(null) { _known = '.' }.TryParse(cell, 0, out double value) ? value : double.NaN;

    public static int CountIn(IEnumerable<string> cells) => cells.Count(cell => !double.IsNaN(Peek(cell)));

    public static string NotANumber(ReadOnlySpan<char> cell, string column) =>
        $"'{Words.Excerpt(cell)}' in the column '{column}' is not a number. Correct it, or if it marks a missing reading, name it with --missing.";

    /// <summary>NaN for a missing value.</summary>
    public double Parse(RowReader rows, int column, string name) =>
        TryParse(rows[column], rows.Line, out double value) ? value : throw rows.Error(NotANumber(rows[column], name));

    /// <summary>False for text. A missing value is NaN.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool TryParse(ReadOnlySpan<char> cell, int line, out double value)
    {
        // Nearly every cell is a few digits with at most one mark, whose quotient by a power of ten is exact.
        (long digits, int markAt) = (0, -1);
        for (int index = 0; index < cell.Length; index++)
        {
            if (char.IsAsciiDigit(cell[index]))
            {
                digits = (digits * 10) + (cell[index] - '0');
            }
            else if (markAt < 0 && cell[index] == _known && _known != default)
            {
                markAt = index;
            }
            else
            {
                return TryParseSlowly(cell, line, out value);
            }
        }

        if (cell.Length > 15 || cell.Length == (markAt < 0 ? 0 : 1))
        {
            return TryParseSlowly(cell, line, out value);
        }

        value = markAt < 0 ? digits : digits / PowersOfTen[cell.Length - 1 - markAt];
        if (markAt < 0 && value > _largestWhole)
        {
            lock (_evidence)
            {
                _largestWhole = Math.Max(_largestWhole, value);
            }
        }

        return true;
    }

    private static int IndexOf(char mark) => mark == '.' ? 0 : 1;

    private static char Other(char mark) => mark == '.' ? ',' : '.';

    private static bool IsGrouped(ReadOnlySpan<char> whole, char group)
    {
        // Three digits last; two or three before that, as India groups by two.
        foreach (Range range in whole.Split(group))
        {
            (int start, int length) = range.GetOffsetAndLength(whole.Length);
            if (
                length > 3
                || length
                    < (
                        start == 0 ? 1
                        : start + length == whole.Length ? 3
                        : 2
                    )
            )
            {
                return false;
            }
        }

        return whole[0] != '0';
    }

    private bool TryParseSlowly(ReadOnlySpan<char> cell, int line, out double value)
    {
        value = double.NaN;
        if (cell.Length > 64 || !cell.ContainsAnyInRange('0', '9'))
        {
            return IsMissing(cell);
        }

        ReadOnlySpan<char> text = cell.TrimEnd('%').TrimEnd().TrimStart('\'');
        bool negative = text[0] is '-' or '\u2212';
        text = negative || text[0] == '+' ? text[1..] : text;
        int last = text.LastIndexOfAny('.', ',');
        bool repeated = last >= 0 && text.IndexOf(text[last]) != last;
        char mark = _mark
            ?? (
                last < 0 ? '.'
                : repeated ? Other(text[last])
                : text[last]
            );
        ReadOnlySpan<char> whole = text.IndexOf(mark) is >= 0 and int at ? text[..at] : text;
        int group = whole.IndexOfAny([Other(mark), ' ', '\u00A0', '\u202F', '\'', '\u2019']);
        if (group >= 0 && !IsGrouped(whole, whole[group]))
        {
            return false;
        }

        string plain =
            (group < 0 ? whole.ToString() : whole.ToString().Replace(whole[group].ToString(), "", StringComparison.Ordinal))
            + text[whole.Length..].ToString().Replace(mark, '.');
        if (
            !double.TryParse(
                plain,
                NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent,
                CultureInfo.InvariantCulture,
                out value
            ) || !(value < Largest)
        )
        {
            return false;
        }

        if (last >= 0)
        {
            bool doubtful = group < 0 && text.Length - last == 4 && char.IsAsciiDigit(text[^2]) && IsGrouped(text, mark);
            lock (_evidence)
            {
                (doubtful ? _doubts : _proofs)[IndexOf(mark)] ??= (cell.ToString(), line);
                _known = _known == default && !doubtful ? mark : _known;
            }
        }

        value = negative ? -value : value;
        return true;
    }

    /// <summary>The mark to read the file with again, or null if the first reading stands.</summary>
    private char? Correction(RowReader rows, MarkEvidence[] columns)
    {
        if (_proofs is [{ } point, { } comma])
        {
            throw rows.Error(
                $"'{comma.Cell}' has a decimal comma, and '{point.Cell}' on line {point.Line} has a decimal point. Name the readings' mark with --decimal point or --decimal comma.",
                comma.Line
            );
        }

        if (_proofs[0] is not null || _proofs[1] is not null)
        {
            char proven = _proofs[0] is null ? ',' : '.';
            return _doubts[IndexOf(Other(proven))] is null && !columns.Any(column => column.ShowsThousands) ? null : proven;
        }

        if (MarkEvidence.GroupMarkOf(columns) is not '\0' and char group)
        {
            return Other(group);
        }

        // A year or an id in another column says nothing of thousands, and only lets the file's usual mark stand.
        bool isUsual = (_doubts[1] is not null) == (rows.Separator == ';');
        bool areDecimals = _largestWhole >= 1000 && (isUsual || columns.Any(column => column.ShowsDecimals));
        bool areQuotedThousands = columns.Any(column => column.IsBesideSmallWholes) && !areDecimals;

        // A comma-separated file that writes points means decimals, and one that quotes commas among smaller whole numbers means thousands.
        bool smallWholes = _largestWhole is >= 0 and < 1000;
        return (_doubts[0], _doubts[1]) switch
        {
            (null, null) => null,
            (null, _) when rows.Separator is null => '.',
            (_, null)
                when rows.Separator != ';' && rows is not (WorkbookRows or ListedRows) && _largestWhole is < 100 or >= 1000 =>
                null,
            (null, _) when rows.Separator == ',' && (smallWholes || areQuotedThousands) => '.',
            (null, _) or (_, null) when areDecimals && rows is not ListedRows => null,
            _ => throw Doubt(rows, (_doubts[0] ?? _doubts[1])!.Value),
        };
    }

    private static BadInputException Doubt(RowReader rows, (string Cell, int Line) doubt) =>
        rows.Error(
            $"'{doubt.Cell}' could have a decimal mark or a thousands separator, and no other value in the file settles it. "
                + "Name the file's decimal mark with --decimal point or --decimal comma.",
            doubt.Line
        );
}
