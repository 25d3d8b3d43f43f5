using MathNet.Numerics.LinearAlgebra;

namespace TrafficTft;

/// <summary>A mean and daily harmonics by least squares, for working days, for Saturdays, and for Sundays and holidays. With no harmonics, one mean.</summary>
/// <param name="ByKind">For each kind of day: the mean, and then each harmonic's sine and cosine.</param>
internal sealed record FourierTerms(double[][] ByKind)
{
    private const int Kinds = 3;

    /// <summary>Keeps the curve tame over times of day that were never observed.</summary>
    private const double Ridge = 0.1;

    /// <summary>A kind with less than a day of readings keeps its <paramref name="earlier"/> terms, or takes those of all days.</summary>
    public static FourierTerms Fit(TrafficData data, int sensor, int harmonics, bool byKind, FourierTerms? earlier = null)
    {
        Series series = data.Readings[sensor];
        double mean = Statistics.Mean(series.Observed().DefaultIfEmpty());
        double[] Solve(IEnumerable<int> steps)
        {
            // Readings at one time of day share their row of the design.
            (Matrix<double> gram, Vector<double> moment) = (
                Matrix<double>.Build.DenseIdentity((2 * harmonics) + 1) * Ridge,
                Vector<double>.Build.Dense((2 * harmonics) + 1)
            );
            foreach (IGrouping<TimeSpan, int> slot in steps.GroupBy(step => data.Times[step].TimeOfDay))
            {
                Vector<double> row = Vector<double>.Build.Dense(moment.Count, term => Term(term, slot.Key));
                (gram, moment) = (
                    gram + (row.OuterProduct(row) * slot.Count()),
                    moment + (row * slot.Sum(step => series[step] - mean))
                );
            }

            return [.. gram.Solve(moment).Select((weight, term) => term == 0 ? weight + mean : weight)];
        }

        ILookup<int, int> kinds = series.ObservedSteps().ToLookup(step => KindOf(data.Times[step], data.Holidays));
        double[] pooled = Solve(series.ObservedSteps());
        return new([
            .. Enumerable
                .Range(0, Kinds)
                .Select(kind =>
                    byKind && kinds[kind].Count() >= data.Times.StepsPerDay ? Solve(kinds[kind])
                    : byKind && earlier is not null ? earlier.ByKind[kind]
                    : pooled
                ),
        ]);
    }

    /// <summary>The curve by step, also past the data's end.</summary>
    public Func<int, double> On(TimeAxis times, HolidayCalendar? holidays)
    {
        var known = new Dictionary<(int Kind, TimeSpan Time), double>();
        return step =>
            (KindOf(times[step], holidays), times[step].TimeOfDay) is var key && known.TryGetValue(key, out double value)
                ? value
                : known[key] = ByKind[key.Item1].Select((weight, term) => weight * Term(term, key.TimeOfDay)).Sum();
    }

    private static int KindOf(DateTime time, HolidayCalendar? holidays) =>
        time.DayOfWeek == DayOfWeek.Sunday || holidays?.IsDayOff(time) == true ? 2
        : time.DayOfWeek == DayOfWeek.Saturday ? 1
        : 0;

    private static double Term(int term, TimeSpan time) =>
        2 * Math.PI * ((term + 1) / 2) * time.TotalDays is var angle && term % 2 == 1 ? Math.Sin(angle) : Math.Cos(angle);
}
