using System.Globalization;
using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>A column of a table. Each cell is kept as a number, and as text too where the number alone would lose something.</summary>
internal sealed class Column(int index, string name)
{
    private const int NoText = -1;
    private readonly Chunks<double> _numbers = new();
    private readonly List<string> _texts = [];
    private Dictionary<string, int>? _textCodes;
    private Chunks<int>? _codes;
    private double? _positiveSum;
    private MarkEvidence _marks;

    public int Index { get; } = index;

    public string Name { get; } = name;

    /// <summary>What other rows of the header say above this column, and its name first.</summary>
    public IReadOnlyList<string> Headings { get; init; } = [name];

    /// <summary>What the first release called it, which models of that time know it by.</summary>
    public string FormerName { get; init; } = name;

    public int Rows => _numbers.Count;

    public MarkEvidence Marks => _marks;

    public int NumberCells { get; private set; }

    public int NegativeCells { get; private set; }

    /// <summary>Cells that are neither numbers nor marks of a missing value.</summary>
    public int TextCells { get; private set; }

    /// <summary>The first such cell's row.</summary>
    public int? FirstTextRow { get; private set; }

    public bool IsNumeric => NumberCells > 0 && NumberCells >= TextCells;

    public bool IsEmpty => NumberCells + TextCells == 0;

    public bool IsWhole => IsNumeric && Numbers().All(double.IsInteger);

    public bool IsConstant => Enumerable.Range(0, Rows).Select(KeyAt).Distinct().Take(2).Count() < 2;

    /// <summary>Of the numbers above zero, as they were when it was first asked for.</summary>
    public double PositiveSum => _positiveSum ??= Numbers().Where(number => number > 0).Sum();

    /// <summary>NaN for text and for a missing value.</summary>
    public double this[int row] => _numbers[row];

    /// <summary>A column that no file spelled. A value that is not finite is missing.</summary>
    public static Column Of(int index, string name, int rows, Func<int, double> valueAt)
    {
        var column = new Column(index, name);
        for (int row = 0; row < rows; row++)
        {
            double number = valueAt(row);
            column._numbers.Add(double.IsFinite(number) ? number : double.NaN);
            column.NumberCells += double.IsFinite(number) ? 1 : 0;
            column.NegativeCells += column[row] < 0 ? 1 : 0;
        }

        return column;
    }

    /// <summary>The same for labels, whose numbers have a decimal point.</summary>
    public static Column OfLabels(int index, string name, IEnumerable<string> labels)
    {
        var column = new Column(index, name);
        NumberReader numbers = NumberReader.OfStored();
        foreach (string label in labels)
        {
            column.Add(label, column.Rows + 1, numbers);
        }

        return column;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(ReadOnlySpan<char> cell, int line, NumberReader numbers)
    {
        bool isText = !numbers.TryParse(cell, line, out double number);
        number = isText ? double.NaN : number;
        NumberCells += double.IsNaN(number) ? 0 : 1;
        NegativeCells += number < 0 ? 1 : 0;
        if (!numbers.IsGiven)
        {
            _marks.See(cell, number);
        }

        if (isText)
        {
            TextCells++;
            FirstTextRow ??= Rows;
        }

        // An id may have leading zeros, or more digits than a double holds. A word such as None may be a category.
        if (
            double.IsNaN(number)
                ? !cell.IsEmpty
                : cell is ['0', >= '0' and <= '9', ..] or ['+' or '\'', ..]
                    || number > 1e15
                    || (_codes is not null && TextCells > 0)
        )
        {
            AddText(cell);
        }
        else
        {
            _codes?.Add(NoText);
        }

        _numbers.Add(number);
    }

    /// <summary>Makes some numbers missing, and returns how many.</summary>
    public int Mask(Func<double, bool> isMissing)
    {
        int before = NumberCells;
        for (int row = 0; row < Rows; row++)
        {
            if (!double.IsNaN(_numbers[row]) && isMissing(_numbers[row]))
            {
                NumberCells--;
                NegativeCells -= _numbers[row] < 0 ? 1 : 0;
                _numbers[row] = double.NaN;
            }
        }

        return before - NumberCells;
    }

    /// <summary>Lets some words stand for a missing value. They remain labels.</summary>
    public void Excuse(IReadOnlyCollection<string> words)
    {
        bool[] isText =
        [
            .. _texts.Select(text => !NumberReader.IsMissing(text) && !words.Contains(text, StringComparer.OrdinalIgnoreCase)),
        ];
        int[] rows =
        [
            .. Enumerable
                .Range(0, TextCells == 0 ? 0 : Rows)
                .Where(row => KeyAt(row) is (not NoText and var code, double.NaN) && isText[code]),
        ];
        TextCells = rows.Length;
        FirstTextRow = rows.Length > 0 ? rows[0] : null;
    }

    public string LabelAt(int row) =>
        KeyAt(row) is var (code, number) && code != NoText ? _texts[code]
        : double.IsNaN(number) ? ""
        : number.ToString(CultureInfo.InvariantCulture);

    /// <summary>The numbers, for a series to take over.</summary>
    public IReadOnlyList<double[]> Pages() => _numbers.AsPages(double.NaN);

    public IEnumerable<double> Numbers() =>
        Enumerable.Range(0, Rows).Select(row => _numbers[row]).Where(number => !double.IsNaN(number));

    /// <summary>Rows grouped by their label.</summary>
    public Partition Partition()
    {
        var byKey = TrafficTft.Partition.Of(Rows, KeyAt);
        var byLabel = TrafficTft.Partition.Of(byKey.Count, group => LabelAt(byKey.FirstRows[group]));
        return byLabel.Count == byKey.Count ? byKey : TrafficTft.Partition.Of(Rows, row => byLabel.Groups[byKey.Groups[row]]);
    }

    /// <summary>The labels of some rows spread over the column, to tell what it holds.</summary>
    public IEnumerable<string> Sample(int count = 40) =>
        Enumerable
            .Range(0, Math.Min(count, Rows))
            .Select(draw => LabelAt((int)((long)draw * Rows / Math.Min(count, Rows))))
            .Where(label => !NumberReader.IsMissing(label));

    public bool Mostly(Func<string, bool> test) =>
        Sample().ToArray() is { Length: > 0 } labels && 2 * labels.Count(test) > labels.Length;

    private (int Code, double Number) KeyAt(int row) => (_codes?[row] ?? NoText, _numbers[row]);

    private void AddText(ReadOnlySpan<char> cell)
    {
        _codes ??= new();
        while (_codes.Count < Rows)
        {
            _codes.Add(NoText);
        }

        if (
            !(_textCodes ??= new(StringComparer.Ordinal)).GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(cell, out int code)
        )
        {
            _texts.Add(Labels.Tidy(cell));
            _textCodes[cell.ToString()] = code = _texts.Count - 1;
        }

        _codes.Add(code);
    }
}
