using System.Text.Json;

namespace TrafficTft;

/// <summary>Writes a table as CSV, or as a JSON array with an object for each row.</summary>
internal static class TextWriters
{
    private const int BufferBytes = 1 << 16;

    public static void WriteCsv<TRow>(Stream stream, IEnumerable<TRow> rows, IReadOnlyList<OutputColumn<TRow>> columns)
    {
        Func<TRow, string>[] cells = [.. columns.Select(CsvCell)];
        Csv.Write(stream, columns.Select(column => column.Name), rows.Select(row => Array.ConvertAll(cells, cell => cell(row))));
    }

    public static void WriteJson<TRow>(Stream stream, IEnumerable<TRow> rows, IReadOnlyList<OutputColumn<TRow>> columns)
    {
        using var writer = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true, NewLine = "\n" });
        writer.WriteStartArray();
        foreach (TRow row in rows)
        {
            writer.WriteStartObject();
            foreach (OutputColumn<TRow> column in columns)
            {
                writer.WritePropertyName(column.Name);
                WriteValue(writer, column, row);
            }

            writer.WriteEndObject();
            if (writer.BytesPending > BufferBytes)
            {
                writer.Flush();
            }
        }

        writer.WriteEndArray();
    }

    private static Func<TRow, string> CsvCell<TRow>(OutputColumn<TRow> column) =>
        column switch
        {
            TextOutput<TRow> text => row => Csv.Text(text.Cell(row)),
            NumberOutput<TRow> number => row => Csv.Number(number.Cell(row)),
            WholeOutput<TRow> whole => row => Csv.Number(whole.Cell(row)),
            _ => row => ((TimeOutput<TRow>)column).TextAt(row) ?? "",
        };

    private static void WriteValue<TRow>(Utf8JsonWriter writer, OutputColumn<TRow> column, TRow row)
    {
        switch (column)
        {
            case TextOutput<TRow> text:
                writer.WriteStringValue(text.Cell(row));
                break;
            case NumberOutput<TRow> number:
                FiniteOrNull.Write(writer, number.Cell(row));
                break;
            case WholeOutput<TRow> whole:
                writer.WriteNumberValue(whole.Cell(row));
                break;
            case TimeOutput<TRow> time:
                writer.WriteStringValue(time.TextAt(row));
                break;
        }
    }
}
