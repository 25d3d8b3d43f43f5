using System.Globalization;
using System.Text;
using AngleSharp.Html.Parser;
using AngleSharp.Html.Parser.Tokens;
using AngleSharp.Text;

namespace TrafficTft;

/// <summary>The tables of a web page, one below the other as a spreadsheet shows them. Text above a table is a title.</summary>
internal sealed class HtmlTables
{
    /// <summary>The most columns that the HTML standard lets a cell span.</summary>
    private const int MostSpan = 1000;

    private readonly List<(int Line, string[] Cells)> _rows = [];
    private readonly StringBuilder _text = new();
    private readonly List<string> _row = [];

    /// <summary>By column: a cell from a row above, and for how many more rows it holds.</summary>
    private readonly Dictionary<int, (string Text, int Rows)> _spanning = [];

    private HtmlTagToken? _cell;
    private string? _skippedUntil;
    private int _depth;
    private int _line;
    private int _rowsInTables;
    private long _cells;

    /// <exception cref="BadInputException">The page has no table, or was cut off within one.</exception>
    public static List<(int Line, string[] Cells)> Read(string source, string text)
    {
        var page = new HtmlTables();
        using var characters = new TextSource(text);
        foreach (HtmlToken token in characters.Tokenize(new HtmlTokenizerOptions()))
        {
            page.Add(token);
        }

        BadInputException.ThrowUnless(
            page._depth == 0,
            $"{source} ends within a table, as if it was cut off. Download it again."
        );
        return page._rowsInTables > 0
            ? page._rows[..page._rowsInTables]
            : throw BadInputException.NoReadings(
                new(
                    $"{source}, line 1: the file is a web page with no table. Download the export itself, not the page that offers it."
                )
            );
    }

    private static int SpanOf(HtmlTagToken cell, string attribute) =>
        int.TryParse(cell.GetAttribute(attribute), CultureInfo.InvariantCulture, out int span)
            ? Math.Clamp(span, 1, MostSpan)
            : 1;

    private void Add(HtmlToken token)
    {
        bool starts = token.Type == HtmlTokenType.StartTag;
        if (_skippedUntil is not null)
        {
            _skippedUntil = token.Type == HtmlTokenType.EndTag && token.Name == _skippedUntil ? null : _skippedUntil;
        }
        else if (token.Type == HtmlTokenType.Character)
        {
            _text.Append(token.Data);
        }
        else if (token is HtmlTagToken tag)
        {
            _line = _row.Count == 0 ? token.Position.Line : _line;
            switch (tag.Name)
            {
                case "script" or "style" or "title" when starts:
                    _skippedUntil = tag.Name;
                    break;
                case "td" or "th":
                    EndCell();
                    _cell = starts ? tag : null;
                    break;
                case "tr" or "table" or "caption":
                    EndRow();
                    _depth = tag.Name == "table" ? Math.Max(0, _depth + (starts ? 1 : -1)) : _depth;
                    ReadingLimits.RequireDepth(_depth);
                    break;
                case "br" or "p" or "div" or "h1" or "h2" or "h3" or "h4" when _cell is null:
                    EndCell();
                    break;
                case "br" or "p" or "div":
                    _text.Append(' ');
                    break;
            }
        }
    }

    private void EndCell()
    {
        string text = string.Join(' ', _text.ToString().Split([' ', '\t', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
            .Trim();
        _text.Clear();
        if (_cell is null)
        {
            _rows.AddRange(text.Length > 0 ? [(_line, [text])] : []);
            return;
        }

        // As in a workbook, a label holds for each cell that it spans, and a number does not.
        bool isNumber = !double.IsNaN(NumberReader.Peek(text));
        int rows = SpanOf(_cell, "rowspan");
        AddSpanning();
        for (int column = 0; column < SpanOf(_cell, "colspan"); column++)
        {
            _row.Add(column > 0 && isNumber ? "" : text);
            _spanning[_row.Count - 1] = (_row[^1], rows - 1);
        }

        _cell = null;
        if (_row.Count > ReadingLimits.Columns)
        {
            throw new InvalidDataException($"a row has more than the limit of {Words.Count(ReadingLimits.Columns, "column")}");
        }
    }

    private void AddSpanning()
    {
        while (_spanning.GetValueOrDefault(_row.Count) is { Rows: > 0 } above)
        {
            _spanning[_row.Count] = above with { Rows = above.Rows - 1 };
            _row.Add(above.Text);
        }
    }

    private void EndRow()
    {
        EndCell();
        if (_row.Count > 0)
        {
            AddSpanning();
            bool isTitle = _row.Count > 1 && _row.Distinct().Count() == 1 && double.IsNaN(NumberReader.Peek(_row[0]));
            _rows.Add((_line, isTitle ? [_row[0]] : [.. _row]));
            _rowsInTables = _rows.Count;
            _cells += _row.Count;
            _row.Clear();
        }

        if (_cells > ReadingLimits.DocumentCells)
        {
            throw new InvalidDataException($"it has more than the limit of {Words.Count(ReadingLimits.DocumentCells, "cell")}");
        }
    }
}
