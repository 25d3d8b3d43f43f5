using Microsoft.Data.Analysis;
using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

internal static class ThesisFolder
{
    public static ThesisData Small { get; } =
        ThesisData.Derive(new SimulatedCity { Sensors = 4, Steps = 260 }.Generate(), trainingSteps: 200);

    /// <summary>Writes train.csv and test.csv, with an edit to the lines of the first.</summary>
    public static string Write(Scratch scratch, ThesisData data, Func<string[], IEnumerable<string>>? edit = null)
    {
        static string[] Lines(DataFrame table) =>
            [
                string.Join(',', table.Columns.Select(column => column.Name)),
                .. table.Rows.Select(row => string.Join(',', row.Select(cell => FormattableString.Invariant($"{cell}")))),
            ];

        scratch.Write("thesis/train.csv", string.Join('\n', (edit ?? (lines => lines))(Lines(data.TrainingFile()))));
        scratch.Write("thesis/test.csv", string.Join('\n', Lines(data.TestFile())));
        return scratch["thesis"];
    }
}
