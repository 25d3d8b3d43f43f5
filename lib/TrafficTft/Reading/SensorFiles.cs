namespace TrafficTft;

/// <summary>Reads small tables that say more about the sensors. They may be in any format that readings may.</summary>
public static class SensorFiles
{
    private static readonly string[] SensorHeadings = ["sensor", "id", "site", "station", "detector", "counter"];

    /// <summary>Each group's sensors, from rows of <c>sensor,group</c> under an optional header. A sensor may be in several groups.</summary>
    /// <exception cref="BadInputException">The file is unreadable or empty, or a row lacks one of the two.</exception>
    public static IReadOnlyDictionary<string, IReadOnlyList<string>> ReadGroups(string path) => Read(path, rows =>
        {
            List<(string Sensor, string Group)> members = [];
            int groupColumn = 1;
            while (rows.Read())
            {
                if (members.Count == 0 && Find(rows, "group") is 0 or 1 && Find(rows, SensorHeadings) >= 0)
                {
                    groupColumn = Find(rows, "group");
                    continue;
                }

                string sensor = Labels.Tidy(rows[1 - groupColumn]);
                string group = Labels.Tidy(rows[groupColumn]);
                members.Add(
                    sensor.Length > 0 && group.Length > 0
                        ? (sensor, group)
                        : throw rows.Error("a row must hold a sensor and its group, as in A1,north. Correct it.")
                );
            }

            BadInputException.ThrowUnless(members.Count > 0, $"{path} names no group. Write rows of sensor,group.");
            return members
                .GroupBy(member => member.Group, member => member.Sensor)
                .ToDictionary(group => group.Key, IReadOnlyList<string> (group) => [.. group.Distinct()]);
        });

    /// <summary>From a table with the columns <c>sensor</c>, <c>latitude</c>, <c>longitude</c> and optionally <c>name</c>, in any order.</summary>
    /// <exception cref="BadInputException">The file is unreadable, lacks a column, or has a coordinate that is not in degrees.</exception>
    public static IReadOnlyList<SensorPlace> ReadPlaces(string path) => Read(path, rows =>
        {
            rows.Read();
            int name = Find(rows, "name", "place", "label");
            int sensor = Find(rows, SensorHeadings) is >= 0 and int found ? found : name;
            int latitude = Find(rows, "latitude", "lat");
            int longitude = Find(rows, "longitude", "lon", "lng", "long");
            if (sensor < 0 || latitude < 0 || longitude < 0)
            {
                throw rows.Error("places need a header with sensor, latitude and longitude, and optionally name. Add one.");
            }

            List<SensorPlace> places = [];
            while (rows.Read())
            {
                string? label = name < 0 || rows[name].IsEmpty ? null : Labels.Tidy(rows[name]);
                places.Add(new(Labels.Tidy(rows[sensor]), label, Degrees(rows, latitude, 90), Degrees(rows, longitude, 180)));
            }

            return places;
        });

    private static TResult Read<TResult>(string path, Func<RowReader, TResult> read)
    {
        BadInputException.ThrowUnless(File.Exists(path), $"There is no file '{path}'. Check the path.");
        return InputFile.Guard(path, () =>
        {
            using RowReader rows = new InputFile(path).OpenRows();
            return read(rows);
        });
    }

    /// <summary>The column with the first of these headings that the row has, or -1.</summary>
    private static int Find(RowReader rows, params string[] headings)
    {
        string[] cells = Array.ConvertAll(rows.ToArray(), cell => cell.ToLowerInvariant());
        return headings.Select(heading => Array.IndexOf(cells, heading)).FirstOrDefault(column => column >= 0, -1);
    }

    private static double Degrees(RowReader rows, int column, int most)
    {
        double degrees = NumberReader.Peek(rows[column].ToString().Replace(',', '.'));
        return NumberReader.IsMissing(rows[column]) || Math.Abs(degrees) <= most
            ? degrees
            : throw rows.Error(
                $"'{Words.Excerpt(rows[column])}' is no coordinate from -{most} to {most}. Give decimal degrees, such as 51.96."
            );
    }
}
