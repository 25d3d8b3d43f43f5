namespace TrafficTft;

/// <summary>A table whose every cell has a step on the shared axis and a sensor's name.</summary>
internal sealed class PlacedTable(TableLayout layout, TableTimes times, TimeGrid grid)
{
    private readonly int[] _steps = Array.ConvertAll(times.Slots, grid.StepOf);

    private bool[]? _isLeftOut;

    public TableLayout Layout { get; } = layout;

    /// <summary>Rows by sensor; one group if no column names it.</summary>
    public Partition Sensors { get; } = Partition.Of(layout.Table.Rows, layout.Key);

    public string FileName =>
        Path.GetFileName(Layout.Table.Source) is var name && name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? Path.GetFileNameWithoutExtension(name[..^3])
            : Path.GetFileNameWithoutExtension(Layout.Table.Source);

    /// <summary>One for each column of readings, or for each group of <see cref="Sensors"/>.</summary>
    public string[] Names { get; set; } = [];

    /// <summary>-1 for a row that is left out.</summary>
    public int StepOf(int row, int valueColumn) => _isLeftOut?[row] == true ? -1 : _steps[times.SlotOf(row, valueColumn)];

    public void LeaveOut(int row) => (_isLeftOut ??= new bool[Layout.Table.Rows])[row] = true;

    public int NameOf(int row, int valueColumn) => Layout.IsColumnPerSensor ? valueColumn : Sensors.Groups[row];

    /// <summary>The readings of the first column, or of every row with its sensor's label.</summary>
    public IEnumerable<((string Label, int Step) Cell, double Value)> SomeReadings() =>
        from index in Enumerable.Range(0, Layout.IsColumnPerSensor ? 1 : Layout.Values.Count)
        from row in Enumerable.Range(0, Layout.Table.Rows)
        where StepOf(row, index) >= 0 && !double.IsNaN(Layout.Values[index].Column[row])
        select ((Layout.Key.Count == 0 ? "" : Names[Sensors.Groups[row]], StepOf(row, index)), Layout.Values[index].Column[row]);
}
