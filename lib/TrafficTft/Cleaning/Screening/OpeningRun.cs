namespace TrafficTft;

/// <summary>A counter that failed before its export began shows no normal traffic to be judged by. A model's memory of it does.</summary>
internal static class OpeningRun
{
    /// <summary>Under this many vehicles, a quiet road may simply have had none.</summary>
    private const double LeastMissedVehicles = 100;

    /// <summary>The run with which the readings begin, if it stays flat for a day or more in which the remembered traffic rises and falls.</summary>
    /// <param name="series">The readings.</param>
    /// <param name="times">Their times.</param>
    /// <param name="levels">The sensor's <see cref="WeekLevels"/>.</param>
    public static IEnumerable<Suspect> Of(Series series, TimeAxis times, float[] levels)
    {
        float[] known = [.. levels.Where(float.IsFinite).DefaultIfEmpty()];
        double range = known.Max() - known.Min();
        bool isCount = known.All(level => float.IsInteger(2 * level));

        Extent read = Extent.Empty;
        Extent usual = Extent.Empty;
        StepRange steps = default;
        int count = 0;
        double apart = 0;
        int? knownAt = null;
        foreach (int step in series.ObservedSteps())
        {
            if (read.With(series[step]).Width > FlickerScreen.ToleranceFor(read.With(series[step]).Least, range))
            {
                break;
            }

            double level = levels[WeekLevels.HourOf(times[step])];
            read = read.With(series[step]);
            usual = usual.With(level);
            apart += double.IsNaN(level) ? 0 : Math.Abs(level - series[step]);
            steps = StepRange.Between(count++ == 0 ? step : steps.First, step);

            // A small swing is that of a calm day, which may well be flat.
            bool shouldMove = usual.Width > range / 4 && (!isCount || apart >= LeastMissedVehicles);
            knownAt ??= count >= Math.Max(times.StepsPerDay, 6) && shouldMove ? step : null;
        }

        Fault fault =
            read.Width > 0 ? Fault.Flickering
            : read.Most == 0 ? Fault.Dead
            : Fault.Stuck;
        return knownAt is { } told ? [new(fault, steps, told, series[steps.First])] : [];
    }

    private readonly record struct Extent(double Least, double Most)
    {
        public static Extent Empty => new(double.NaN, double.NaN);

        public double Width => Most - Least;

        public Extent With(double value) => new(double.MinNumber(Least, value), double.MaxNumber(Most, value));
    }
}
