namespace TrafficTft;

/// <summary>A reading of a feed that cannot be used.</summary>
/// <param name="Line">Its line or record, where that is known.</param>
/// <param name="Sensor">As it was given.</param>
/// <param name="Time">As it was given; empty where all of a sensor's readings are refused.</param>
/// <param name="Cause">With the remedy.</param>
internal sealed record RefusedReading(int? Line, string Sensor, string Time, string Cause);

/// <summary>Counts the refused readings of one table, and keeps the first of them.</summary>
internal sealed class Refusals
{
    public const int MostListed = 1000;

    private readonly List<RefusedReading> _listed = [];

    public long Count { get; private set; }

    public IReadOnlyList<RefusedReading> Listed => _listed;

    public void Add(Func<RefusedReading> describe, long readings = 1)
    {
        Count += readings;
        if (_listed.Count < MostListed)
        {
            _listed.Add(describe());
        }
    }

    public void Add(TableLayout layout, int row, int valueColumn, string cause) =>
        Add(() =>
        {
            string LabelOf(IEnumerable<Column> columns) =>
                Words.Excerpt(string.Join(' ', columns.Select(column => column.LabelAt(row))));
            string sensor = layout.Sensor.Count > 0 ? LabelOf(layout.Sensor) : layout.Values[valueColumn].Column.Name;
            return new(layout.Table.LineOf(row), sensor, LabelOf(layout.Time.Columns), cause);
        });
}
