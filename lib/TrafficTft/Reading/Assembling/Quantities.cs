namespace TrafficTft;

/// <summary>Settles what a file's readings measure.</summary>
internal static class Quantities
{
    /// <summary>No mean speed or percentage is greater.</summary>
    private const double MostSpeed = 200;

    /// <summary>At night, and for a quarter of the day, counts fall far below this share of their peak, and speeds do not.</summary>
    private const double SteadyShare = 0.5;

    private const int MostSensors = 16;
    private const int MostSteps = 4001;

    /// <summary>What the options say, or else the headings, or else what the numbers suggest, which is only a guess.</summary>
    public static (Quantity Quantity, bool IsGuessed) Of(TableLayout layout, ReadingsBuilder readings, ReadOptions options)
    {
        string[] names = [.. layout.Values.Take(20).Select(value => value.Column.Name)];
        Quantity? headed =
            names.Select(ColumnNames.QuantityOf).Distinct().ToArray() is [{ } named] ? named
            : names.All(ColumnNames.IsCount) ? Quantity.Count
            : null;
        if (options is { IsQuantityRemembered: true, Quantity: { } trained })
        {
            // Headings that are a model's own sensors name places, whatever their words.
            bool contradicts = headed is { } stated && stated.Contradicts(trained) && !names.All(options.KnownSensors.Contains);
            return contradicts ? (headed!.Value, false) : (trained, headed != trained);
        }

        return options.Quantity is { } given ? (given, false)
            : readings.HasNegative ? (Quantity.Other, true)
            : (headed ?? (readings.AreWhole ? Quantity.Count : Quantity.Other), headed is null);
    }

    /// <summary>Whole numbers are taken for counts. Small ones that stay as high at night as by day are more likely speeds.</summary>
    public static IEnumerable<Diagnostic> Doubts(TrafficData data)
    {
        if (!data.IsQuantityGuessed || data.Quantity != Quantity.Count || data.Times.StepsPerDay < 6)
        {
            return [];
        }

        int[] steps = Statistics.Thinned([.. Enumerable.Range(0, data.Steps)], MostSteps);
        int[] atNight = Array.FindAll(steps, step => data.Times[step].Hour is >= 1 and <= 4);
        bool IsSteady(Series series)
        {
            double[] sorted = Statistics.Sorted(steps.Select(step => series[step]));
            double peak = Statistics.Quantile(sorted, 0.95);
            double night = Statistics.Median(atNight.Select(step => series[step]));
            return sorted.Length >= Math.Min(2 * data.Times.StepsPerDay, MostSteps / 2)
                && peak <= MostSpeed
                && Math.Min(night, Statistics.Quantile(sorted, 0.25)) > SteadyShare * peak
                && sorted[0] < peak;
        }

        Series[] some = Statistics.Thinned(data.Readings, MostSensors);
        return 2 * some.Count(IsSteady) <= some.Length
            ? []
            :
            [
                new(
                    Finding.DoubtfulQuantity,
                    $"The readings are whole numbers and were taken for counts, but they are as high at night as by day, as speeds are. "
                        + $"Say what they measure: {Setting.QuantityOf(nameof(Quantity.Speed))}, or {Setting.QuantityOf(nameof(Quantity.Count))} if they are counts."
                ),
            ];
    }
}
