using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>What the numbers of one column say about a mark before three digits, as in 1,330.</summary>
internal struct MarkEvidence
{
    /// <summary>Among so many decimals with their zeros left off, some would have fewer than three places.</summary>
    private const int LeastDoubts = 30;

    private const int SummedRows = 10;

    private int _doubts;
    private bool _endsInZero;
    private bool _hasFraction;
    private double _largestWhole;
    private bool _hasWhole;
    private bool _isSum;

    /// <summary>The mark of the cells that were read as decimals and could be thousands; none if there are no such cells.</summary>
    public char Doubted { get; private set; }

    /// <summary>Whether thousands are written with no mark beside such cells.</summary>
    public readonly bool ShowsDecimals => _doubts > 0 && _largestWhole >= 1000;

    /// <summary>Whoever writes 5 for 5.000 also writes 1.33 for 1.330, so beside whole numbers that spelling means thousands.</summary>
    public readonly bool ShowsThousands =>
        _isSum || (IsBesideSmallWholes && _largestWhole >= 100 && (_endsInZero || _doubts >= LeastDoubts));

    /// <summary>The mark that all of a table's columns together show to separate thousands; none if they do not.</summary>
    public static char GroupMarkOf(MarkEvidence[] columns)
    {
        MarkEvidence[] doubted = Array.FindAll(columns, column => column._doubts > 0);
        bool isShown =
            doubted.Any(column => column.IsBesideSmallWholes && column._largestWhole >= 100)
            && (doubted.Any(column => column._endsInZero) || doubted.Sum(column => column._doubts) >= LeastDoubts)
            && !doubted.Any(column => column.ShowsDecimals);
        return isShown || doubted.Any(column => column._isSum) ? doubted[0].Doubted : default;
    }

    /// <summary>What a column says by itself, and by whether it is the sum of the whole numbers just before it once it is read as thousands.</summary>
    public static MarkEvidence Of(Column column, IReadOnlyList<Column> all)
    {
        bool AddsUp(int row)
        {
            double rest = Math.Round(1000 * column[row]);
            foreach (Column part in all.Take(column.Index).Reverse().TakeWhile(part => rest > 0 && double.IsInteger(part[row])))
            {
                rest -= part[row];
            }

            return rest == 0;
        }

        int[] rows = column.Marks is { _doubts: > 0, _hasFraction: false }
            ? [.. Enumerable.Range(0, column.Rows).Where(row => column[row] % 1 > 0).Take(SummedRows)]
            : [];
        return column.Marks with { _isSum = rows.Length >= 2 && rows.All(AddsUp) };
    }

    /// <summary>Whether all its other cells are whole numbers below 1,000.</summary>
    public readonly bool IsBesideSmallWholes => _doubts > 0 && _hasWhole && !_hasFraction && _largestWhole < 1000;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void See(ReadOnlySpan<char> cell, double number)
    {
        if (_hasFraction || !(number >= 0))
        {
            return;
        }

        if (cell.Length is >= 5 and <= 7 && cell[^4] is '.' or ',' && number is >= 1 and < 1000)
        {
            _doubts++;
            _endsInZero |= cell[^1] == '0';
            Doubted = cell[^4];
        }
        else if (cell.Length <= 3 ? double.IsInteger(number) : !cell.ContainsAnyExceptInRange('0', '9'))
        {
            _hasWhole = true;
            _largestWhole = Math.Max(_largestWhole, number);
        }
        else
        {
            _hasFraction = number < 1000 || !double.IsInteger(number);
        }
    }
}
