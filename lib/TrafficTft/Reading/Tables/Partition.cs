using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>Rows sorted into groups, which are numbered in the order that they first appear.</summary>
/// <param name="Groups">Each row's group.</param>
/// <param name="FirstRows">Each group's first row.</param>
internal sealed record Partition(int[] Groups, IReadOnlyList<int> FirstRows)
{
    public int Count => FirstRows.Count;

    public static Partition Of<TKey>(int rows, Func<int, TKey> keyAt)
        where TKey : notnull
    {
        (var numbers, var groups, var firstRows) = (new Dictionary<TKey, int>(), new int[rows], new List<int>());
        for (int row = 0; row < rows; row++)
        {
            ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, keyAt(row), out bool seen);
            if (!seen)
            {
                number = firstRows.Count;
                firstRows.Add(row);
            }

            groups[row] = number;
        }

        return new(groups, firstRows);
    }

    public static Partition Of(int rows, IEnumerable<Column> columns) =>
        columns
            .Select(column => column.Partition())
            .DefaultIfEmpty(new(new int[rows], [0]))
            .Aggregate((joined, next) => joined.And(next));

    /// <summary>Rows stay together only if they are together in both.</summary>
    public Partition And(Partition other) => Of(Groups.Length, row => (Groups[row], other.Groups[row]));
}
