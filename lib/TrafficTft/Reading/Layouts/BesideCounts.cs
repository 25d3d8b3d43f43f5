using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Tells the columns that are recorded beside counts, and are no sensors: speeds, shares, class bins, flags and constant ids.</summary>
internal static partial class BesideCounts
{
    /// <summary>In fewer rows than this, a count may well stay the same.</summary>
    private const int LeastConstantRows = 12;

    private static readonly HashSet<string> Measures = ColumnNames.Set(
        "pct percent percentage prozent anteil share status flag flags quality qualität valid validity uptime headway"
    );
    private static readonly HashSet<string> Bins = ColumnNames.Set(
        "class classe clase klasse cls bin category cat axle axles length"
    );
    private static readonly HashSet<string> Classes = ColumnNames.Set(
        "car cars truck trucks lorry lorries hgv hgvs lgv lgvs van vans bus buses heavy light motorcycle motorcycles motorbikes pkw lkw lzg lfw mot pma plz loa sat son sv pl vl"
    );
    private static readonly HashSet<string> Roads = ColumnNames.Set(
        "street st road rd avenue ave way drive dr bridge path trail boulevard blvd square park hill"
    );

    /// <summary>The others, if any of them holds counts. A table of speeds alone stays as it is.</summary>
    public static Column[] Without(Column[] columns)
    {
        Column[] rest = [.. columns.Where(column => !IsOtherMeasure(column) && !IsConstantId(column))];
        Column[] wholes = [.. rest.Where(column => ColumnNames.IsCount(column.Name) || ColumnNames.IsTotal(column.Name))];
        rest = [.. rest.Where(column => wholes.Contains(column) || !IsClassOf(wholes, column))];
        // Classes have too many names to list. Among several that are known, a column that is marked like them and stays below a whole is one more.
        Column[] classes = [.. columns.Except(rest).Where(column => IsClass(column.Name))];
        bool IsFurtherClass(Column column) =>
            MarkOf(column) is { Length: > 0 } mark
            && classes.Count(other => MarkOf(other) == mark) >= 2
            && wholes.Any(whole => MarkOf(whole) == mark && Exceeds(whole, column));
        rest = [.. rest.Where(column => wholes.Contains(column) || !IsFurtherClass(column))];
        return rest.Length < columns.Length && rest.Any(HoldsCounts) ? rest : columns;
    }

    /// <summary>Whether a column is named as a class of vehicles, and never exceeds one of some columns that count all.</summary>
    public static bool IsClassOf(Column[] wholes, Column column) =>
        IsClass(column.Name) && wholes.Any(whole => !IsClass(whole.Name) && Exceeds(whole, column));

    public static bool IsRoadWord(string word) => Roads.Contains(word);

    public static bool IsClassWord(string word) => Classes.Contains(word) || Bins.Contains(word);

    /// <summary>The last word of a name with several, such as the R1 of Pkw_R1.</summary>
    private static string MarkOf(Column column) =>
        column.Name.LastIndexOfAny(['_', ' ', '-']) is > 0 and int last ? column.Name[(last + 1)..] : "";

    private static bool HoldsCounts(Column column) =>
        !column.IsConstant
        && (ColumnNames.IsCount(column.Name) || column.Mostly(label => double.IsInteger(NumberReader.Peek(label))));

    private static bool IsClass(string name) =>
        ColumnNames.Tokens(name) is [.., var last] words && !Roads.Contains(last) && words.Any(Classes.Contains);

    public static bool IsOtherMeasure(Column column)
    {
        // Speed Street is a road.
        string[] words = ColumnNames.Tokens(column.Name);
        return words is [.., var last]
            && !Roads.Contains(last)
            && (
                ColumnNames.QuantityOf(column.Name) is Quantity.Speed or Quantity.Occupancy
                || words.Any(Measures.Contains)
                || Unit().IsMatch(column.Name)
                || (words.Any(Bins.Contains) && column.Name.Any(char.IsAsciiDigit))
            );
    }

    /// <summary>A dead counter reads zero, and a stuck one usually has a number for a name.</summary>
    private static bool IsConstantId(Column column) =>
        column.Rows >= LeastConstantRows
        && column.IsConstant
        && column[0] != 0
        && !column.Name.Any(char.IsAsciiDigit)
        && !ColumnNames.IsCount(column.Name);

    private static bool Exceeds(Column whole, Column part) =>
        100 * Enumerable.Range(0, part.Rows).Count(row => part[row] > whole[row] && whole[row] >= 0) <= part.Rows;

    [GeneratedRegex(@"%|km/h", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Unit();
}
