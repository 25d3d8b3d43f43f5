namespace TrafficTft;

/// <summary>Finds the places that a map cannot show as they are given.</summary>
internal static class SensorPlaces
{
    private const double KilometresPerDegree = 111.2;

    /// <summary>A stray lies this far from the middle, and many times further than nine sensors in ten do.</summary>
    private const double LeastStrayKilometres = 100;
    private const double StrayFactor = 10;

    /// <summary>The first place of each of some sensors, where it has coordinates.</summary>
    public static SensorPlace[] Located(IEnumerable<SensorPlace> places, IEnumerable<string> sensors) =>
        [.. places.IntersectBy(sensors, place => place.Sensor).Where(place => !double.IsNaN(place.Latitude + place.Longitude))];

    /// <summary>In kilometres east and south, which over a city are as good as any projection.</summary>
    public static (double East, double South)[] Projected(SensorPlace[] places)
    {
        double shrink = Math.Cos(double.DegreesToRadians(Statistics.Median(places.Select(place => place.Latitude))));
        return Array.ConvertAll(places, place =>
            (KilometresPerDegree * shrink * place.Longitude, -KilometresPerDegree * place.Latitude)
        );
    }

    /// <summary>Those at 0,0, which stands for no place, and those far from all others, as when latitude and longitude are swapped.</summary>
    public static SensorPlace[] Strays(SensorPlace[] located)
    {
        SensorPlace[] real = Array.FindAll(located, place => place is not { Latitude: 0, Longitude: 0 });
        (double East, double South)[] points = Projected(real);
        double east = Statistics.Median(points.Select(point => point.East));
        double south = Statistics.Median(points.Select(point => point.South));
        double[] distances = Array.ConvertAll(points, point => double.Hypot(point.East - east, point.South - south));
        double usual = distances.Order().ElementAtOrDefault((distances.Length - 1) * 9 / 10);
        return
        [
            .. located.Except(real.Where((_, place) => distances[place] <= Math.Max(LeastStrayKilometres, StrayFactor * usual))),
        ];
    }

    public static IEnumerable<Diagnostic> Doubts(IEnumerable<SensorPlace> places, IEnumerable<string> sensors)
    {
        SensorPlace[] located = Located(places, sensors);
        SensorPlace[] strays = Strays(located);
        IEnumerable<string> sharing =
            from place in located.Except(strays)
            group place.Sensor by (place.Latitude, place.Longitude) into spot
            where spot.Count() > 1
            from sensor in spot
            select sensor;
        return
        [
            .. Finding.DoubtfulPlace.For(strays.Select(place => place.Sensor), names =>
                $"{names}: the coordinates are 0,0 or lie far from all others, so the map shows them apart. Correct them."
            ),
            .. Finding.DoubtfulPlace.For(sharing, names =>
                $"{names} share their places with each other, so the map shows them side by side."
            ),
        ];
    }
}
