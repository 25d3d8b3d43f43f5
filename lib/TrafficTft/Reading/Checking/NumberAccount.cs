using System.Globalization;
using System.Text.Json;

namespace TrafficTft;

/// <summary>What became of a number in a file. Each name in kebab case is a released value of <c>inspect --json</c>.</summary>
internal enum Fate
{
    Reading,
    Part,
    Time,
    Label,
    Covariate,
    RowNumber,
    Total,
    OtherMeasure,
    NotChosen,
    MissingCode,
    Repeat,
    Corrected,
    RowLeftOut,
    OtherDates,
    Incomplete,
    OutsideTable,
    Unexplained,
}

/// <summary>How many numbers met one fate, and in which columns if whole columns did.</summary>
internal sealed record AccountLine(Fate Fate, long Numbers, IReadOnlyList<string> Columns)
{
    public string Code => JsonNamingPolicy.KebabCaseLower.ConvertName(Fate.ToString());

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{Numbers:N0} {Reason}")
        + (Columns.Count == 0 ? "" : $" ({Words.List(Columns, most: 4)})");

    private string Reason =>
        Fate switch
        {
            Fate.Reading => "as readings",
            Fate.Part => "as parts of readings",
            Fate.Time => "as times",
            Fate.Label => "as ids or labels",
            Fate.Covariate => "as covariates",
            Fate.RowNumber => "passed over as row numbers",
            Fate.Total => "passed over as totals of the readings",
            Fate.OtherMeasure => "passed over as other measures",
            Fate.NotChosen => "passed over in columns that were not chosen",
            Fate.MissingCode => "passed over as codes for a missing reading",
            Fate.Repeat => "passed over as repeats",
            Fate.Corrected => "passed over as corrected later",
            Fate.RowLeftOut => "passed over in rows with no usable time",
            Fate.OtherDates => "passed over outside the chosen dates",
            Fate.Incomplete => "passed over in sums or differences that lack a part",
            Fate.OutsideTable => "passed over in titles, subtotals and other lines outside the table",
            _ => "unexplained",
        };
}

/// <summary>
/// Double entry for the numbers of an export. They are counted once as they are read, and again by each stage that settles some of
/// them, so a stage that loses any shows as a difference.
/// </summary>
internal sealed class NumberAccount
{
    private readonly List<(Fate Fate, long Numbers, string? Column)> _entries = [];

    public long Numbers { get; private set; }

    public IReadOnlyList<AccountLine> Lines =>
        [
            .. _entries
                .Append((Fate: Fate.Unexplained, Numbers: Numbers - _entries.Sum(entry => entry.Numbers), Column: null))
                .Where(entry => entry.Numbers != 0)
                .GroupBy(entry => entry.Fate)
                .OrderBy(fate => fate.Key)
                .Select(fate => new AccountLine(
                    fate.Key,
                    fate.Sum(entry => entry.Numbers),
                    [.. fate.Select(entry => entry.Column).OfType<string>().Distinct()]
                )),
        ];

    public void Open(long numbers) => Numbers += numbers;

    public void Book(Fate fate, long numbers, string? column = null) => _entries.Add((fate, numbers, column));

    /// <summary>For numbers that are settled as soon as they are met.</summary>
    public void PassOver(Fate fate, long numbers, string? column = null)
    {
        Open(numbers);
        Book(fate, numbers, column);
    }

    public void Append(NumberAccount other)
    {
        Open(other.Numbers);
        _entries.AddRange(other._entries);
    }

    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"Numbers: {Numbers:N0} in all: {string.Join("; ", Lines)}.");
}
