namespace TrafficTft;

internal static class RangedColumns
{
    /// <summary>Adds a figure's column, and those of its range with _low and _high.</summary>
    public static OutputTable<TRow> Ranged<TRow>(this OutputTable<TRow> table, string name, Func<TRow, Ranged> cell) =>
        table
            .Number(name, row => cell(row).Value)
            .Number($"{name}_low", row => cell(row).Low)
            .Number($"{name}_high", row => cell(row).High);
}
