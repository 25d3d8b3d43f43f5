using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>A report with a block for each day, under its date and above its subtotals, as one table with a column of dates.</summary>
internal sealed partial class DayBlockRows(RowReader blocks) : RowReader(blocks.Source)
{
    private const int LeastTimes = 3;

    private readonly HashSet<string> _leftOut = [];
    private string[] _cells = [];
    private string[]? _header;
    private string? _date;

    /// <summary>The hours that a row of times spans if it is written as a range, as the first one shows.</summary>
    private int? _span;

    private bool _isHeldBack;

    /// <summary>Whether a date has stood by itself, and no time has followed yet.</summary>
    private bool _awaitsTimes;

    public override int Line => blocks.Line;

    public override int Count => _cells.Length;

    public override char? Separator => blocks.Separator;

    public override string Description => $"{blocks.Description}, with a block for each day";

    public override Diagnostic? Warning =>
        _leftOut.Count == 0
            ? blocks.Warning
            : new(
                Finding.LeftOut,
                $"{Source}: the rows {Words.List(_leftOut)} were taken for subtotals or remarks, and left out."
            );

    public override ReadOnlySpan<char> this[int column] => column < _cells.Length ? _cells[column] : default;

    /// <summary>Whether two different dates, each alone in its row, have times of day under them.</summary>
    public static bool AreIn(List<string[]> rows)
    {
        bool HeadsTimes(int row) =>
            rows.Skip(row + 1)
                .SkipWhile(cells => DateOf(cells) is not null)
                .TakeWhile(cells => DateOf(cells) is null)
                .Count(cells => SpanOf(cells) is not null) >= LeastTimes;

        return !rows.Any(cells =>
                cells.Length > 1 && IsNumber(cells[^1]) && cells.Take(3).Any(cell => Stamp.Parse(cell) is { Date: not null })
            )
            && Enumerable
                .Range(0, rows.Count)
                .Where(row => DateOf(rows[row]) is not null && HeadsTimes(row))
                .DistinctBy(row => DateOf(rows[row]))
                .Count() >= 2;
    }

    public override bool IsStoredFraction(int column) => column > 0 && _span is not null && blocks.IsStoredFraction(column - 1);

    public override void Dispose() => blocks.Dispose();

    protected override bool Advance()
    {
        while (_isHeldBack || blocks.Read())
        {
            string[] cells = blocks.ToArray();
            int? span = _date is null ? null : SpanOf(cells);
            _isHeldBack = span is not null && _span is null;
            if (_isHeldBack)
            {
                _span = span;
                _cells = ["date", .. _header ?? ["time", .. cells.Skip(1).Select(_ => "")]];
                return true;
            }

            if (span is not null && span == _span)
            {
                _awaitsTimes = false;
                _cells = [_date!, .. cells];
                return true;
            }

            if (DateOf(cells) is { } date)
            {
                // Of two dates above one block, one that stands by itself is the block's, and one with a label is a remark.
                bool isBare = cells.Where(cell => cell.Length > 0).All(cell => cell == date);
                _date = isBare || !_awaitsTimes ? date : _date;
                _awaitsTimes |= isBare;
            }
            else if (_span is null && cells.Count(cell => cell.Length > 0) > 1 && !cells.Any(IsNumber))
            {
                _header = cells;
            }
            else if (_span is null)
            {
                _cells = [string.Join(' ', cells).Trim()];
                return true;
            }
            else if (_header?.SequenceEqual(cells) != true)
            {
                _leftOut.Add(cells.First(cell => cell.Length > 0));
                NumbersLeftOut += NumberReader.CountIn(cells);
            }
        }

        return false;
    }

    private static bool IsNumber(string cell) => !double.IsNaN(NumberReader.Peek(cell));

    private static string? DateOf(string[] cells)
    {
        string[] filled = [.. cells.Where(cell => cell.Length > 0).Distinct().Take(4)];
        return filled.Length > 3 || filled.Any(IsNumber)
            ? null
            : filled.FirstOrDefault(cell => Stamp.Parse(cell) is { Date: not null })
                ?? DatesInText.Texts(string.Join(' ', filled)).FirstOrDefault();
    }

    /// <summary>For a row that begins with a time of day: 0, or the minutes of its range.</summary>
    private static int? SpanOf(string[] cells)
    {
        if (cells.Length < 2 || !(Digits().IsMatch(cells[0]) || Stamp.Parse(cells[0]) is { Date: null }))
        {
            return null;
        }

        static double MinutesOf(string text) =>
            Stamp.Parse(text)?.Clock?.TotalMinutes
            ?? (
                NumberReader.Peek(text) is var number && text.Length > 2
                    ? (Math.Floor(number / 100) * 60) + (number % 100)
                    : 60 * number
            );

        return cells[0].Split(['-', '–'], StringSplitOptions.TrimEntries) is [var from, var to]
            ? 1 + (int)((MinutesOf(to) - MinutesOf(from) + 1439) % 1440)
            : 0;
    }

    [GeneratedRegex("^[0-9]{1,4}$")]
    private static partial Regex Digits();
}
