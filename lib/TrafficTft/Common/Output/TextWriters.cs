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
            WriteObject(writer, columns, row);
        }

        writer.WriteEndArray();
    }

    /// <summary>A feature for each row, with the columns as its properties. One whose sensor has no place has no geometry.</summary>
    public static void WriteGeoJson<TRow>(
        Stream stream,
        IEnumerable<TRow> rows,
        IReadOnlyList<OutputColumn<TRow>> columns,
        Dictionary<string, (double Longitude, double Latitude)> places
    )
    {
        TextOutput<TRow>? sensor = columns.OfType<TextOutput<TRow>>().FirstOrDefault(column => column.Name == "sensor");
        using var writer = new Utf8JsonWriter(stream);
        writer.WriteStartObject();
        writer.WriteString("type", "FeatureCollection");
        writer.WriteStartArray("features");
        foreach (TRow row in rows)
        {
            writer.WriteStartObject();
            writer.WriteString("type", "Feature");
            writer.WritePropertyName("geometry");
            writer.WriteRawValue(
                sensor is not null && places.TryGetValue(sensor.Cell(row), out (double Longitude, double Latitude) place)
                    ? $$"""{"type":"Point","coordinates":[{{Csv.Number(place.Longitude)}},{{Csv.Number(place.Latitude)}}]}"""
                    : "null"
            );
            writer.WritePropertyName("properties");
            WriteObject(writer, columns, row);
            writer.WriteEndObject();
        }
        writer.WriteEndArray();
        writer.WriteEndObject();
    }

    private static void WriteObject<TRow>(Utf8JsonWriter writer, IReadOnlyList<OutputColumn<TRow>> columns, TRow row)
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

    private static Func<TRow, string> CsvCell<TRow>(OutputColumn<TRow> column) =>
        column switch
        {
            TextOutput<TRow> text => row => Csv.Text(text.Cell(row) ?? ""),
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
