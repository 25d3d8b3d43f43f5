namespace TrafficTft;

/// <summary>
/// Split conformal prediction, for each step and each side of the band. On held-out data, the score of a raw quantile q is
/// (y - q) / unit, and the band's edge moves by the score's conformal quantile. The median is left as it is.
/// </summary>
/// <param name="Lower">The shift of the 10% quantile at each step, in units.</param>
/// <param name="Upper">The shift of the 90% quantile.</param>
/// <param name="Noise">Each sensor's mean absolute change from step to step, in training.</param>
internal sealed record Calibration(double[] Lower, double[] Upper, IReadOnlyDictionary<string, double> Noise)
{
    private const double MostCoverage = 0.9;

    /// <summary>The time of the last reading of the fit, after which the band follows <see cref="RecentErrors"/>. Null in version 1.</summary>
    public DateTime? Until { get; init; }

    public static IReadOnlyList<double> Levels { get; } = [0.1, 0.5, 0.9];

    /// <summary>From a predictor's raw outputs for held-out origins.</summary>
    public static Calibration Fit(Predictor predictor, ForecastRequest request, double[] raw, TrafficData training)
    {
        double[] noises = Cores.Map(
            training.Sensors.Count,
            sensor => NoiseOf(training, sensor, training.Steps),
            request.Cancellation
        );
        Dictionary<string, double> noise = training.Sensors.Zip(noises).ToDictionary();
        List<double>[] lower = [.. Enumerable.Range(0, predictor.Horizon).Select(_ => new List<double>())];
        List<double>[] upper = [.. Enumerable.Range(0, predictor.Horizon).Select(_ => new List<double>())];
        double[][] shared = [.. Enumerable.Range(0, predictor.Horizon).Select(_ => new double[request.Origins.Count])];
        foreach ((int index, (Window window, int step, Band band)) in Bands(predictor, request, raw, noise).Index())
        {
            double actual = request.Data[window.Sensor, window.Origin + 1 + step];
            if (band.Unit > 0 && !double.IsNaN(actual))
            {
                lower[step].Add((band.Lower - actual) / band.Unit);
                upper[step].Add((actual - band.Upper) / band.Unit);
                shared[step][index / predictor.Horizon % request.Origins.Count] += Math.Sign(actual - band.Median);
            }
        }

        double[] levels = [.. shared.Select(LevelFor)];
        return new([.. lower.Zip(levels, (scores, level) => -Conformal(scores, level))], [.. upper.Zip(levels, Conformal)], noise)
        {
            Until = DateTime.SpecifyKind(request.Data.Times[request.Data.Steps - 1], DateTimeKind.Unspecified),
        };
    }

    /// <summary>[sensor, origin, step, level] at <see cref="Levels"/>, in order.</summary>
    public double[] Apply(Predictor predictor, ForecastRequest request, double[] raw)
    {
        var values = new double[request.Sensors.Count * request.Origins.Count * predictor.Horizon * Levels.Count];
        int index = 0;
        foreach ((_, int step, Band band) in Bands(predictor, request, raw, Noise))
        {
            values[index++] = Math.Min(band.Median, band.Lower + (Lower[step] * band.Unit));
            values[index++] = band.Median;
            values[index++] = Math.Max(band.Median, band.Upper + (Upper[step] * band.Unit));
        }

        return values;
    }

    /// <summary>Where the three <see cref="Levels"/> stand among a predictor's sorted outputs.</summary>
    public static int[] RanksIn(IReadOnlyList<double> levels) =>
        [.. Levels.Select(level => levels.Count == 1 ? 0 : levels.ToList().IndexOf(level))];

    // The unit is the raw band's width plus the sensor's noise: it widens where the model is unsure, and serves a point forecast too.
    private static IEnumerable<(Window Window, int Step, Band Band)> Bands(
        Predictor predictor,
        ForecastRequest request,
        double[] raw,
        IReadOnlyDictionary<string, double> known
    )
    {
        int[] ranks = RanksIn(predictor.Levels);
        int start = 0;
        foreach (int sensor in request.Sensors)
        {
            double noise = known.TryGetValue(request.Data.Sensors[sensor], out double fitted)
                ? fitted
                : NoiseOf(request.Data, sensor, request.Origins[0] + 1);
            foreach (int origin in request.Origins)
            {
                for (int step = 0; step < predictor.Horizon; step++, start += predictor.Levels.Count)
                {
                    raw.AsSpan(start, predictor.Levels.Count).Sort();
                    (double lower, double median, double upper) = (
                        raw[start + ranks[0]],
                        raw[start + ranks[1]],
                        raw[start + ranks[2]]
                    );
                    yield return (new Window(sensor, origin), step, new Band(lower, median, upper, upper - lower + noise));
                }
            }
        }
    }

    private static double NoiseOf(TrafficData data, int sensor, int steps) =>
        data.Readings[sensor].Take(steps).MeanAbsoluteChange() is > 0 and double noise ? noise : 0;

    /// <summary>
    /// Conformal prediction aims at a coverage of 0.8 (n + 1) / n from n independent scores. Sensors err together and errors last, so n is
    /// the number of origins over the integrated autocorrelation time of <paramref name="shared"/>, the sum of the errors' signs at each.
    /// </summary>
    private static double LevelFor(double[] shared)
    {
        double time = 1 + (2 * Statistics.Autocorrelation(shared).Skip(1).TakeWhile(correlation => correlation > 0).Sum());
        return 0.5 + (Math.Min(MostCoverage, (Levels[^1] - Levels[0]) * (1 + (time / shared.Length))) / 2);
    }

    /// <summary>The ceil((n + 1) * level)-th smallest score, or the largest where there are too few.</summary>
    private static double Conformal(List<double> scores, double level)
    {
        double[] sorted = Statistics.Sorted(scores);
        return sorted.Length == 0 ? 0 : sorted[Math.Min(sorted.Length, (int)Math.Ceiling((sorted.Length + 1) * level)) - 1];
    }

    private readonly record struct Band(double Lower, double Median, double Upper, double Unit);
}
