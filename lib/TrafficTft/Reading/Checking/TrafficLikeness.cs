namespace TrafficTft;

/// <summary>The net under every guess of a layout: whatever was read must look like traffic.</summary>
internal static class TrafficLikeness
{
    /// <summary>So many of a sensor's readings are enough to tell what kind of numbers they are.</summary>
    private const int SampledReadings = 500;

    /// <summary>A sensor's single reading is odd beside others that have at least this many.</summary>
    private const int ManyReadings = 12;

    /// <summary>Above this many sensors, a search for twins would cost more than reading does.</summary>
    private const int MostTwinSensors = 300;

    public static IEnumerable<Diagnostic> Doubts(TrafficData data, bool isArray)
    {
        double[][] firsts = Cores.Map(data.Sensors.Count, sensor => FirstReadings(data.Readings[sensor]));
        return
        [
            .. Stamps(data, firsts),
            .. SingleReadings(data, firsts, isArray),
            .. LostThousands(data, firsts),
            .. Twins(data),
        ];
    }

    private static double[] FirstReadings(Series series)
    {
        int first = series.ObservedSteps().FirstOrDefault();
        double[] sampled = series.Over(new StepRange(first, SampledReadings));
        double[] dense =
            series.CountObserved() == series.Length && series.Length >= SampledReadings
                ? sampled
                : Array.FindAll(sampled, double.IsFinite);
        return dense.Length >= ManyReadings ? dense : [.. series.Observed().Take(SampledReadings)];
    }

    private static IEnumerable<Diagnostic> Stamps(TrafficData data, double[][] firsts)
    {
        static bool IsTime(string name) => Stamp.Parse(name) is { } stamp && (stamp.Date is not null || name.Contains(':'));

        string[] some = Statistics.Thinned(data.Sensors, 20);
        return
        [
            .. Finding.NotLikeTraffic.For(data.Sensors.Where((_, sensor) => NumberStamps.AreTimes(firsts[sensor])), names =>
                $"{names}: the readings look like times. Name the readings' columns with {Setting.Value}."
            ),
            .. Finding.NotLikeTraffic.For(2 * some.Count(IsTime) > some.Length ? data.Sensors : [], names =>
                $"The sensors are named like times: {names}. Name the right columns with {Setting.Time} and {Setting.Sensor}."
            ),
        ];
    }

    private static IEnumerable<Diagnostic> SingleReadings(TrafficData data, double[][] firsts, bool isArray)
    {
        int[] counts = Array.ConvertAll(firsts, readings => Math.Min(readings.Length, ManyReadings));
        bool isOdd = isArray || counts.Contains(ManyReadings) || (data.Steps >= ManyReadings && counts.Length >= ManyReadings);
        return Finding.NotLikeTraffic.For(data.Sensors.Where((_, sensor) => isOdd && counts[sensor] == 1), names =>
            $"{names}: each has a single reading. If that is a faulty name, correct it, or name the sensors' column with {Setting.Sensor}."
        );
    }

    /// <summary>Whole numbers in the hundreds beside small fractions are what 1,330 becomes if it is read as 1.33.</summary>
    private static IEnumerable<Diagnostic> LostThousands(TrafficData data, double[][] firsts)
    {
        static bool HasLost(double[] values)
        {
            double[] fractions = Array.FindAll(values, value => !double.IsInteger(value));
            double[] wholes = Array.FindAll(values, double.IsInteger);
            return fractions.Length >= 3
                && fractions.All(value => value is > 1 and < 100 && Math.Round(value, 3) == value)
                && fractions.Any(value => Math.Round(value, 2) != value)
                && wholes.Length > 0
                && wholes.Max() < 1000
                && wholes.Max() > 10 * fractions.Max();
        }

        return Finding.NotLikeTraffic.For(
            data.Sensors.Where(
                (_, sensor) => !Array.Exists(firsts[sensor], value => value is > 0 and < 1) && HasLost(firsts[sensor])
            ),
            names =>
                $"{names}: small fractions stand among whole numbers, as if thousands were read as decimals. Give {Setting.Decimal}."
        );
    }

    /// <summary>A site and its one busy direction, both read as sensors, count the same traffic twice.</summary>
    private static IEnumerable<Diagnostic> Twins(TrafficData data)
    {
        bool AreAlike(Series site, Series part)
        {
            int[] busy = [.. site.ObservedSteps().Where(step => site[step] > 0).Take(SampledReadings)];
            return busy.Length >= ManyReadings && 10 * busy.Count(step => site[step] == part[step]) >= 9 * busy.Length;
        }

        IEnumerable<string> twins =
            from site in data.Sensors.Count <= MostTwinSensors ? data.Sensors.Index() : []
            from part in data.Sensors.Index()
            where PartNames.Extends(part.Item, site.Item) && AreAlike(data.Readings[site.Index], data.Readings[part.Index])
            from name in new[] { site.Item, part.Item }
            select name;
        return Finding.NotLikeTraffic.For(twins.Distinct(), names =>
            $"{names} have the same readings, so their traffic is counted twice. Choose among them with {Setting.Value}."
        );
    }
}
