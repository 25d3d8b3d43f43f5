namespace TrafficTft;

/// <summary>
/// Finds the columns that are sums of others. A total stands in for its own directions or bins. A grand total is left out, and the
/// sites that it adds up stay.
/// </summary>
internal sealed class Totals
{
    /// <summary>In a wider table, a total's parts are sought among its neighbours alone.</summary>
    private const int MostSearched = 40;

    private const int Reach = 8;
    private const int SampledRows = 200;

    /// <summary>Some of the columns may add up by chance in fewer rows than this.</summary>
    private const int LeastRowsForSome = 6;

    private readonly Column[] _columns;
    private readonly int[] _rows;
    private readonly Dictionary<Column, int[]> _busyRows = [];

    private Totals(Column[] columns)
    {
        _columns = columns;
        _rows = Statistics.Thinned([.. Enumerable.Range(0, columns[0].Rows)], SampledRows);
    }

    /// <summary>The columns that are sensors.</summary>
    public static Column[] Resolve(Column[] columns)
    {
        if (columns.Length < 3)
        {
            return columns;
        }

        var search = new Totals(columns);
        Dictionary<Column, Column[]> sums = search.Sums();
        Column[] grand = [.. sums.Keys.Where(total => IsGrand(total, sums, columns.Length))];

        // Where a grand total adds both a subtotal and its parts, the export takes each of them for a site.
        bool AreSites(Column total) => grand.Any(all => !sums[total].Append(total).Except(sums[all]).Any());
        IEnumerable<Column> parts =
            from total in sums.Keys.Except(grand)
            where StandsIn(total, sums[total], columns.Length) && !AreSites(total)
            from part in sums[total]
            select part;
        return [.. columns.Except(grand).Except(parts)];
    }

    /// <summary>Each column that is a sum of others, with those.</summary>
    public static Dictionary<Column, Column[]> SumsAmong(Column[] columns) => new Totals(columns).Sums();

    /// <summary>With a column for the sensor: the one that is the sum of all the others, or of all the other counts.</summary>
    public static Column? OfAll(Column[] columns)
    {
        var search = new Totals(columns);
        Column[] counts = [.. columns.Where(column => ColumnNames.IsCount(column.Name))];
        return columns
            .Where(search.MayAddAll)
            .FirstOrDefault(total =>
                search.PartsAmong(total, [.. columns.Except([total])], isOfAll: true) is not null
                || search.PartsAmong(total, [.. counts.Except([total])], isOfAll: true) is not null
            );
    }

    private static bool StandsIn(Column total, Column[] parts, int columns) =>
        PartNames.BelongTo(total.Name, [.. parts.Select(part => part.Name)])
        || (columns == 3 && !ColumnNames.IsTotal(total.Name) && ColumnNames.Tokens(total.Name).Length > 0);

    private static bool IsGrand(Column total, Dictionary<Column, Column[]> sums, int columns) =>
        (ColumnNames.IsTotal(total.Name) || (sums[total].Length == columns - 1 && ColumnNames.Tokens(total.Name).Length > 0))
        && (sums[total].Any(sums.ContainsKey) || !StandsIn(total, sums[total], columns));

    private bool MayAddAll(Column total) => _columns.Length <= 64 || ColumnNames.IsTotal(total.Name);

    private Dictionary<Column, Column[]> Sums()
    {
        Dictionary<Column, Column[]> sums = [];
        foreach (
            (int place, Column total) in _columns
                .Index()
                .Where(column => ColumnNames.Tokens(column.Item.Name).Length > 0 || _columns.Length <= MostSearched)
        )
        {
            Column[] others = MayAddAll(total) ? [.. _columns.Except([total])] : [];
            Column[]? parts = NamedParts(total)
                ?? PartsAmong(total, others, isOfAll: true)
                ?? Subsets(place)
                    .Select(some => PartsAmong(total, some, isOfAll: false))
                    .FirstOrDefault(some => some is not null);
            if (parts is not null)
            {
                sums[total] = parts;
            }
        }

        // A grand total may add the sites' totals, whose parts lie between them.
        Column[] tops = [.. _columns.Except(sums.Values.SelectMany(parts => parts))];
        foreach (Column total in _columns.Where(column => ColumnNames.IsTotal(column.Name)))
        {
            Column[] others = [.. tops.Union(sums.Keys).Except([total])];
            if (!sums.ContainsKey(total) && PartsAmong(total, others, isOfAll: true) is { } sites)
            {
                sums[total] = sites;
            }
        }

        return sums;
    }

    /// <summary>Runs of neighbouring columns, and then any two.</summary>
    private IEnumerable<Column[]> Subsets(int place)
    {
        int reach = _columns.Length <= MostSearched ? MostSearched : Reach;
        Column[] near =
        [
            .. _columns[Math.Max(0, place - reach)..place],
            .. _columns[(place + 1)..Math.Min(_columns.Length, place + 1 + reach)],
        ];
        IEnumerable<(int First, int Last)> ends =
            from first in Enumerable.Range(0, near.Length)
            from last in Enumerable.Range(first + 1, near.Length - first - 1)
            select (first, last);
        return ends.OrderBy(run => run.Last - run.First)
            .Select(run => near[run.First..(run.Last + 1)])
            .Concat(ends.Select(pair => new[] { near[pair.First], near[pair.Last] }));
    }

    /// <summary>The columns that bear a total's name and more, if they add up to it. A site that never counted has parts too.</summary>
    private Column[]? NamedParts(Column total)
    {
        Column[] named = Array.FindAll(_columns, column => PartNames.Extends(column.Name, total.Name));
        return named.Length < 2 ? null
            : named.Append(total).All(IsQuiet) ? named
            : PartsAmong(total, named, isOfAll: false);
    }

    /// <summary>Those of some columns that make up a total; null unless they add up to it.</summary>
    private Column[]? PartsAmong(Column total, Column[] some, bool isOfAll)
    {
        if (some.Length < 2 || !AddUp(total, some, isOfAll))
        {
            return null;
        }

        // A column that only counts while the total does not is another site. One that exceeds the total is no part of it.
        IEnumerable<int> rows = Enumerable.Range(0, total.Rows);
        Column[] busy = Array.FindAll(some, part => rows.Any(row => total[row] > 0 && part[row] > 0));
        if (busy.Any(part => rows.Where(row => total[row] >= 0 && part[row] >= 0).Sum(row => part[row] - total[row]) > 0))
        {
            return null;
        }

        // Zeros fit any sum, so a column of them is a part only by its name, or in a total of everything.
        bool Belong(Column[] parts) => PartNames.BelongTo(total.Name, [.. parts.Select(part => part.Name)]);
        Column[] withQuiet = Array.FindAll(some, part => busy.Contains(part) || IsQuiet(part));
        bool isOfEverything = isOfAll && busy.Length >= 2 && !Belong(busy);
        return (isOfEverything || Belong(withQuiet) ? withQuiet : busy) is { Length: >= 2 } parts ? parts : null;
    }

    private static bool IsQuiet(Column column) => !column.Numbers().Any(number => number > 0);

    /// <summary>Rows in which a total counted. A site that did so only briefly would be missed by rows spread over the whole file.</summary>
    private int[] BusyRows(Column total)
    {
        if (!_busyRows.TryGetValue(total, out int[]? rows))
        {
            rows = Array.FindAll(_rows, row => total[row] > 0);
            _busyRows[total] = rows =
                4 * rows.Length >= _rows.Length
                    ? rows
                    : Statistics.Thinned([.. Enumerable.Range(0, total.Rows).Where(row => total[row] > 0)], SampledRows);
        }

        return rows;
    }

    // A class that the counter could not tell, or a gap in one part, puts a few rows out.
    private bool AddUp(Column total, Column[] parts, bool isOfAll)
    {
        double slack = isOfAll && ColumnNames.IsTotal(total.Name) ? 0.02 : 1e-9;
        int right = 0;
        int wrong = 0;
        foreach (int row in BusyRows(total))
        {
            bool adds = Math.Abs(parts.Sum(part => part[row] > 0 ? part[row] : 0) - total[row]) <= slack * total[row];
            right += adds ? 1 : 0;
            wrong += adds ? 0 : 1;
            if (wrong > 3 + right)
            {
                return false;
            }
        }

        return right >= (isOfAll ? 1 : LeastRowsForSome) && right >= 9 * wrong;
    }
}
