using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>What the numbers of one column say about a mark before three digits, as in 1,330.</summary>
internal struct MarkEvidence
{
    /// <summary>Among so many decimals with their zeros left off, some would have fewer than three places.</summary>
    private const int LeastDoubts = 30;

    private int _doubts;
    private bool _endsInZero;
    private bool _hasFraction;
    private double _largestWhole;
    private bool _hasWhole;

    /// <summary>The mark of the cells that were read as decimals and could be thousands; none if there are no such cells.</summary>
    public char Doubted { get; private set; }

    /// <summary>Whether thousands are written with no mark beside such cells.</summary>
    public readonly bool ShowsDecimals => _doubts > 0 && _largestWhole >= 1000;

    /// <summary>Whoever writes 5 for 5.000 also writes 1.33 for 1.330, so beside whole numbers that spelling means thousands.</summary>
    public readonly bool ShowsThousands => IsBesideSmallWholes && _largestWhole >= 100 && (_endsInZero || _doubts >= LeastDoubts);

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
