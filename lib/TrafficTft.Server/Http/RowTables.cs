using System.Reflection;
using System.Text.Json;

namespace TrafficTft.Server;

/// <summary>Makes a table of records, so that JSON, CSV and the API's description cannot disagree about the columns.</summary>
internal static class RowTables
{
    public static OutputTable Of<TRow>(IEnumerable<TRow> rows, IReadOnlyList<SensorPlace>? places = null)
        where TRow : class => new OutputTable<TRow>(rows, Columns<TRow>.All) { Places = PlacesOf(places ?? []) };

    public static Dictionary<string, (double Longitude, double Latitude)> PlacesOf(IReadOnlyList<SensorPlace> places) =>
        SensorPlaces
            .Located(places, places.Select(place => place.Sensor))
            .ToDictionary(place => place.Sensor, place => (place.Longitude, place.Latitude));

    private static class Columns<TRow>
    {
        public static readonly OutputColumn<TRow>[] All =
        [
            .. typeof(TRow)
                .GetConstructors()[0]
                .GetParameters()
                .Select(parameter => Of(typeof(TRow).GetProperty(parameter.Name!)!)),
        ];

        private static OutputColumn<TRow> Of(PropertyInfo property)
        {
            string name = JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name);
            Func<TRow, TCell> Getter<TCell>() => property.GetMethod!.CreateDelegate<Func<TRow, TCell>>();
            if (property.PropertyType == typeof(double?))
            {
                Func<TRow, double?> cell = Getter<double?>();
                return new NumberOutput<TRow>(name, row => cell(row) ?? double.NaN);
            }

            return property.PropertyType == typeof(double) ? new NumberOutput<TRow>(name, Getter<double>())
                : property.PropertyType == typeof(int) ? new WholeOutput<TRow>(name, Getter<int>())
                : new TextOutput<TRow>(name, Getter<string>());
        }
    }
}
