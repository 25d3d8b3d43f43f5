using Microsoft.Data.Analysis;

namespace TrafficTft;

internal sealed class FrameRows(DataFrame frame) : TypedRows("The DataFrame")
{
    public override string Description => "a DataFrame";

    protected override IEnumerable<object?[]> Rows() =>
        frame.Rows.Select(row => row.ToArray<object?>()).Prepend([.. frame.Columns.Select(column => column.Name)]);
}
