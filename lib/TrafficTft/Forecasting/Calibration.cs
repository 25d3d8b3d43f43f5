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
    private const int MostWindows = 20_000;

    public static IReadOnlyList<double> Levels { get; } = [0.1, 0.5, 0.9];

    public static Calibration Fit(Predictor predictor, FitJob job)
    {
        var request = ForecastRequest.AllSensors(job.Data, job.HeldOutOrigins(MostWindows), job.Cancellation);
        Dictionary<string, double> noise = job.Data.Sensors.Index().ToDictionary(sensor => sensor.Item, sensor => NoiseOf(job.Training, sensor.Index, job.TrainingSteps));
        List<double>[] lower = [.. Enumerable.Range(0, job.Horizon).Select(_ => new List<double>())];
        List<double>[] upper = [.. Enumerable.Range(0, job.Horizon).Select(_ => new List<double>())];
        foreach ((Window window, int step, Band band) in Bands(predictor, request, noise))
        {
            double actual = job.Data[window.Sensor, window.Origin + 1 + step];
            if (band.Unit > 0 && !double.IsNaN(actual))
            {
                lower[step].Add((band.Lower - actual) / band.Unit);
                upper[step].Add((actual - band.Upper) / band.Unit);
            }
        }

        return new([.. lower.Select(scores => -Conformal(scores, Levels[^1]))], [.. upper.Select(scores => Conformal(scores, Levels[^1]))], noise);
    }

    /// <summary>[sensor, origin, step, level] at <see cref="Levels"/>, ordered, and not below <paramref name="floor"/>.</summary>
    public double[] Predict(Predictor predictor, ForecastRequest request, double floor)
    {
        var values = new double[request.Sensors.Count * request.Origins.Count * predictor.Horizon * Levels.Count];
        int index = 0;
        foreach ((_, int step, Band band) in Bands(predictor, request, Noise))
        {
            values[index++] = Math.Max(floor, Math.Min(band.Median, band.Lower + (Lower[step] * band.Unit)));
            values[index++] = Math.Max(floor, band.Median);
            values[index++] = Math.Max(floor, Math.Max(band.Median, band.Upper + (Upper[step] * band.Unit)));
        }

        return values;
    }

    /// <summary>Where the three <see cref="Levels"/> stand among a predictor's sorted outputs.</summary>
    public static int[] RanksIn(IReadOnlyList<double> levels) => [.. Levels.Select(level => levels.Count == 1 ? 0 : levels.ToList().IndexOf(level))];

    // The unit is the raw band's width plus the sensor's noise: it widens where the model is unsure, and serves a point forecast too.
    private static IEnumerable<(Window Window, int Step, Band Band)> Bands(Predictor predictor, ForecastRequest request, IReadOnlyDictionary<string, double> known)
    {
        double[] raw = predictor.Predict(request);
        int[] ranks = RanksIn(predictor.Levels);
        int start = 0;
        foreach (int sensor in request.Sensors)
        {
            double noise = known.TryGetValue(request.Data.Sensors[sensor], out double fitted) ? fitted : NoiseOf(request.Data, sensor, request.Origins[0] + 1);
            foreach (int origin in request.Origins)
            {
                for (int step = 0; step < predictor.Horizon; step++, start += predictor.Levels.Count)
                {
                    raw.AsSpan(start, predictor.Levels.Count).Sort();
                    (double lower, double median, double upper) = (raw[start + ranks[0]], raw[start + ranks[1]], raw[start + ranks[2]]);
                    yield return (new Window(sensor, origin), step, new Band(lower, median, upper, upper - lower + noise));
                }
            }
        }
    }

    private static double NoiseOf(TrafficData data, int sensor, int steps) => data.Readings[sensor].Take(steps).MeanAbsoluteChange() is > 0 and double noise ? noise : 0;

    /// <summary>The ceil((n + 1) * level)-th smallest score, or the largest where there are too few.</summary>
    private static double Conformal(List<double> scores, double level)
    {
        double[] sorted = Statistics.Sorted(scores);
        return sorted.Length == 0 ? 0 : sorted[Math.Min(sorted.Length, (int)Math.Ceiling((sorted.Length + 1) * level)) - 1];
    }

    private readonly record struct Band(double Lower, double Median, double Upper, double Unit);
}
