namespace TrafficTft;

/// <summary>The rows of a table from any source, as trimmed text. Rows with nothing in them are passed over.</summary>
internal abstract class RowReader(string source) : IDisposable
{
    private long _cells;

    /// <summary>What messages call the table.</summary>
    public string Source { get; } = source;

    /// <summary>Where the current row starts, from 1.</summary>
    public abstract int Line { get; }

    /// <summary>Cells in the current row.</summary>
    public abstract int Count { get; }

    /// <summary>The character between cells, or null for a source that has none.</summary>
    public virtual char? Separator => null;

    /// <summary>What kind of file it is, for people to read once the rows have been.</summary>
    public abstract string Description { get; }

    /// <summary>A guess that reading the rows so far has had to make.</summary>
    public virtual Diagnostic? Warning => null;

    /// <summary>How many numbers of the source are in no row, once all have been read.</summary>
    public long NumbersLeftOut { get; protected set; }

    /// <summary>Whether the first row is known to hold the columns' names.</summary>
    public virtual bool StartsWithHeader => false;

    /// <summary>The columns that name the sensor, where the format fixes them.</summary>
    public virtual IReadOnlyList<string> SensorColumns => [];

    /// <summary>The time zone that the file itself names, once a row has been read.</summary>
    public string? Zone { get; protected set; }

    /// <summary>The day from which a spreadsheet counts, once a row has been read.</summary>
    public DateTime DayZero { get; protected set; } = new(1899, 12, 30);

    /// <summary>A cell of the current row; empty past the row's end.</summary>
    public abstract ReadOnlySpan<char> this[int column] { get; }

    public bool Read()
    {
        while (Advance())
        {
            _cells += Count;
            if (Count > ReadingLimits.Columns || _cells > ReadingLimits.Cells)
            {
                throw Error(
                    $"the table is larger than the limit of {Words.Count(ReadingLimits.Columns, "column")} and {Words.Count(ReadingLimits.Cells, "cell")}. Read a part of it."
                );
            }

            for (int column = 0; column < Count; column++)
            {
                if (!this[column].IsEmpty)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Whether a cell was stored as a number with a fraction, and so has a decimal point whatever the text around it has.</summary>
    public virtual bool IsStoredFraction(int column) => false;

    public string[] ToArray() => [.. Enumerable.Range(0, Count).Select(column => this[column].ToString())];

    public BadInputException Error(string causeAndRemedy, int? line = null) =>
        new($"{Source}, line {line ?? Line}: {causeAndRemedy}");

    public abstract void Dispose();

    protected abstract bool Advance();
}
