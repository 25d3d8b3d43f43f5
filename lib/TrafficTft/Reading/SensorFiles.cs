namespace TrafficTft;

/// <summary>Reads small tables that say more about the sensors. They may be in any format that readings may, and have titles.</summary>
public static class SensorFiles
{
    private static readonly string[] SensorHeadings = ["sensor", "id", "site", "station", "detector", "counter"];
    private static readonly string[] LatitudeHeadings = ["latitude", "lat"];

    /// <summary>Each group's sensors, from rows of <c>sensor,group</c> under an optional header. A sensor may be in several groups.</summary>
    /// <exception cref="BadInputException">The file is unreadable or empty, or a row lacks one of the two.</exception>
    public static IReadOnlyDictionary<string, IReadOnlyList<string>> ReadGroups(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ReadGroups(path, new ReadingLog());
    }

    /// <summary>From a table with the columns <c>sensor</c>, <c>latitude</c>, <c>longitude</c> and optionally <c>name</c>, in any order.</summary>
    /// <exception cref="BadInputException">The file is unreadable, lacks a column, or has a coordinate that is not in degrees.</exception>
    public static IReadOnlyList<SensorPlace> ReadPlaces(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return ReadPlaces(path, new ReadingLog());
    }

    internal static IReadOnlyDictionary<string, IReadOnlyList<string>> ReadGroups(string path, ReadingLog log)
    {
        var table = SideTable.Read(path, cells =>
            SideTable.Find(cells, "group") >= 0 && SideTable.Find(cells, SensorHeadings) >= 0
        );
        int sensor = table.Header is null ? 0 : SideTable.Find(table.Header, SensorHeadings);
        int group = table.Header is null ? 1 : SideTable.Find(table.Header, "group");
        BadInputException.ThrowUnless(table.Rows.Count > 0, $"{path} names no group. Write rows of sensor,group.");
        if (table.Rows.FirstOrDefault(row => row[sensor].Length == 0 || row[group].Length == 0) is { } faulty)
        {
            throw faulty.Error("a row must hold a sensor and its group, as in A1,north. Correct it.");
        }

        table.WarnOfUnused(log, sensor, group);
        return table
            .Rows.GroupBy(row => row[group], row => row[sensor])
            .ToDictionary(members => members.Key, IReadOnlyList<string> (members) => [.. members.Distinct()]);
    }

    internal static IReadOnlyList<SensorPlace> ReadPlaces(string path, ReadingLog log)
    {
        var table = SideTable.Read(path, cells => SideTable.Find(cells, LatitudeHeadings) >= 0);
        string[] header = table.Header ?? [];
        int name = SideTable.Find(header, "name", "place", "label");
        int sensor = SideTable.Find(header, SensorHeadings) is >= 0 and int found ? found : name;
        int latitude = SideTable.Find(header, LatitudeHeadings);
        int longitude = SideTable.Find(header, "longitude", "lon", "lng", "long");
        BadInputException.ThrowUnless(
            sensor >= 0 && longitude >= 0,
            $"{path}, line 1: places need a header with sensor, latitude and longitude, and optionally name. Add one."
        );
        table.WarnOfUnused(log, name, sensor, latitude, longitude);
        return
        [
            .. table.Rows.Select(row => new SensorPlace(
                row[sensor],
                row[name] is "" ? null : row[name],
                Degrees(row, latitude, 90),
                Degrees(row, longitude, 180)
            )),
        ];
    }

    private static double Degrees(SideTable.Row row, int column, int most)
    {
        double degrees = NumberReader.Peek(row[column].Replace(',', '.'));
        return NumberReader.IsMissing(row[column]) || Math.Abs(degrees) <= most
            ? degrees
            : throw row.Error(
                $"'{Words.Excerpt(row[column])}' is no coordinate from -{most} to {most}. Give decimal degrees, such as 51.96."
            );
    }
}
