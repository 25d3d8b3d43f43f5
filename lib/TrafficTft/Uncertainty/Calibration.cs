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

    /// <summary>Leaves a band as the model gives it.</summary>
    public static Calibration None(TrafficData data, int horizon) =>
        new(new double[horizon], new double[horizon], data.Sensors.ToDictionary(sensor => sensor, _ => 1.0))
        {
            Until = DateTime.SpecifyKind(data.Times[data.Steps - 1], DateTimeKind.Unspecified),
        };

    /// <summary>From a predictor's own bands for held-out origins.</summary>
    public static Calibration Fit(Bands raw, TrafficData training)
    {
        ForecastRequest request = raw.Request;
        var ledger = new ErrorLedger(raw, Screening.Off(request.Data));

        double NoiseIn(TrafficData data, int sensor) => double.MaxNumber(0, data.Readings[sensor].MeanAbsoluteChange());
        double[] noise = Cores.Map(training.Sensors.Count, sensor => NoiseIn(training, sensor), request.Cancellation);

        List<double>[] lower = [.. Enumerable.Range(0, raw.Horizon).Select(_ => new List<double>())];
        List<double>[] upper = [.. Enumerable.Range(0, raw.Horizon).Select(_ => new List<double>())];
        double[][] shared = [.. Enumerable.Range(0, raw.Horizon).Select(_ => new double[request.Origins.Count])];
        foreach (int sensor in request.Sensors)
        {
            foreach ((int place, int origin) in request.Origins.Index())
            {
                foreach ((int ahead, (_, Band band, double actual)) in ledger.Of(sensor, origin, request.Data.Steps).Index())
                {
                    double unit = UnitOf(band, noise[sensor]);
                    if (unit > 0 && !double.IsNaN(actual))
                    {
                        lower[ahead].Add((band.Lower - actual) / unit);
                        upper[ahead].Add((actual - band.Upper) / unit);
                        shared[ahead][place] += Math.Sign(actual - band.Median);
                    }
                }
            }
        }

        // A sensor that began in the held-out period has no other readings to tell its noise by.
        noise = [.. noise.Select((inTraining, sensor) => inTraining > 0 ? inTraining : NoiseIn(request.Data, sensor))];
        double[] levels = [.. shared.Select(LevelFor)];
        return new(
            [.. lower.Zip(levels, (scores, level) => -Conformal(scores, level))],
            [.. upper.Zip(levels, Conformal)],
            training.Sensors.Zip(noise).ToDictionary()
        )
        {
            Until = DateTime.SpecifyKind(request.Data.Times[request.Data.Steps - 1], DateTimeKind.Unspecified),
        };
    }

    /// <summary>Moves the edges of a predictor's own bands, in place. A sensor of unknown noise has that of its readings up to each origin.</summary>
    public Bands Apply(Bands bands)
    {
        (TrafficData data, IReadOnlyList<int> sensors, IReadOnlyList<int> origins, _) = bands.Request;
        foreach ((int sensorPlace, int sensor) in sensors.Index())
        {
            IEnumerable<double> noises = Noise.GetValueOrDefault(data.Sensors[sensor]) is > 0 and double fitted
                ? origins.Select(_ => fitted)
                : data.Readings[sensor].MeanAbsoluteChanges(origins);
            foreach ((int originPlace, double noise) in noises.Index())
            {
                Span<Band> window = bands.Window(sensorPlace, originPlace);
                for (int ahead = 0; ahead < window.Length; ahead++)
                {
                    (double lower, double median, double upper) = window[ahead];
                    double unit = UnitOf(window[ahead], double.MaxNumber(0, noise));
                    window[ahead] = new(
                        Math.Min(median, lower + (Lower[ahead] * unit)),
                        median,
                        Math.Max(median, upper + (Upper[ahead] * unit))
                    );
                }
            }
        }

        return bands;
    }

    /// <summary>Where the three <see cref="Levels"/> stand among a predictor's sorted outputs.</summary>
    public static int[] RanksIn(IReadOnlyList<double> levels) =>
        [.. Levels.Select(level => levels.Count == 1 ? 0 : levels.ToList().IndexOf(level))];

    // The unit is the raw band's width plus the sensor's noise: it widens where the model is unsure, and serves a point forecast too.
    private static double UnitOf(Band raw, double noise) => raw.Width + noise;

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
}
