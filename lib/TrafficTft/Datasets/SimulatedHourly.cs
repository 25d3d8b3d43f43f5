namespace TrafficTft;

/// <summary>
/// The synthetic series of section 2 of the attention report: a trend, three seasons, ARMA(2,1) noise whose variance changes, a break,
/// four correlated features, and 3% of all values missing. The report gives no formula for the features, so theirs is ours.
/// </summary>
public sealed record SimulatedHourly
{
    internal const string Name = "simulated-hourly";
    internal const string Sensor = "target";
    private const double MissingShare = 0.03;

    /// <summary>Each feature's correlation with the target, as the report's appendix has it, its own period in hours and its AR(1) coefficient.</summary>
    private static readonly (double Correlation, double Period, double Memory)[] Features =
    [
        (0.76, 12, 0.5),
        (0.82, 48, 0.6),
        (0.71, 72, 0.7),
        (0.79, 336, 0.8),
    ];

    /// <summary>The same seed gives the same readings.</summary>
    public int Seed { get; init; } = 42;

    /// <summary>The number of hours. The break lies at the middle.</summary>
    public int Steps { get; init; } = 10_000;

    /// <summary>Runs the simulation.</summary>
    public TrafficData Generate()
    {
        BadInputException.ThrowUnless(
            Steps is >= 10 and <= 1_000_000,
            $"The series would have {Steps} steps. Give 10 to 1000000."
        );
        double[] target = [.. Noise().Select((noise, step) => Signal(step) + noise.Value)];
        double[] signal = Standard(target);
        double[] earlier = new double[Steps];
        Covariate Feature((double Correlation, double Period, double Memory) feature, int index)
        {
            (SeededRandom random, double own) = (new SeededRandom(Seed).Fork(1 + index), 0);
            earlier = Standard([
                .. earlier.Select(
                    (previous, step) =>
                        Wave(step, feature.Period) + (own = (feature.Memory * own) + (0.6 * random.Normal())) + (0.3 * previous)
                ),
            ]);
            double rest = Math.Sqrt(1 - Math.Pow(feature.Correlation, 2));
            double[] values =
            [
                .. signal.Zip(earlier, (shared, apart) => 108 + (17 * ((feature.Correlation * shared) + (rest * apart)))),
            ];
            return Covariate.Numbers(
                FormattableString.Invariant($"feature_{index + 1}"),
                CovariateRole.Observed,
                Thinned(values, 1 + index)
            );
        }

        return new TrafficData(
            TimeAxis.Regular(new DateTime(2023, 1, 2), TimeSpan.FromHours(1), Steps),
            [Sensor],
            [Thinned(target, 0)]
        )
        {
            Name = Name,
            Unit = "no unit",
            IsSimulated = true,
            Covariates = [.. Features.Select(Feature)],
            Notes =
            [
                FormattableString.Invariant(
                    $"Simulated with seed {Seed}, after the report \"Advanced Time Series Forecasting with Attention Mechanisms\"."
                ),
            ],
        };
    }

    /// <summary>The best forecast that there is from an origin: the signal, and the noise's expectation given every shock so far.</summary>
    internal IEnumerable<double> Expected((double Value, double Shock)[] noise, int origin, int horizon)
    {
        (double before, double last, double shock) = (
            origin > 0 ? noise[origin - 1].Value : 0,
            noise[origin].Value,
            noise[origin].Shock
        );
        for (int step = 1; step <= horizon; step++)
        {
            (before, last, shock) = (last, Carried(before, last, shock), 0);
            yield return Signal(origin + step) + last;
        }
    }

    internal (double Value, double Shock)[] Noise()
    {
        (SeededRandom random, double before, double last, double shock) = (new SeededRandom(Seed).Fork(0), 0, 0, 0);
        return
        [
            .. Enumerable
                .Range(0, Steps)
                .Select(step =>
                {
                    double fresh = 5 * (1 + (0.5 * Wave(step, 1000)) + (0.3 * Math.Abs(Wave(step, 500)))) * random.Normal();
                    (before, last, shock) = (last, Carried(before, last, shock) + fresh, fresh);
                    return (last, shock);
                }),
        ];
    }

    private static double Carried(double before, double last, double shock) => (0.7 * last) - (0.3 * before) + (0.5 * shock);

    private static double Wave(double step, double period) => Math.Sin(2 * Math.PI * step / period);

    private static double[] Standard(double[] values)
    {
        (long count, double mean, double squares) = Statistics.Moments(values);
        return Array.ConvertAll(values, value => (value - mean) / Math.Sqrt(squares / count));
    }

    private double Signal(int t) =>
        100
        + (0.01 * t)
        + (0.00001 * Math.Pow(t, 1.5))
        + (10 * Wave(t, 24))
        + (15 * Wave(t, 168))
        + (5 * Math.Cos(4 * Math.PI * t / 168))
        + (20 * Wave(t, 8760))
        + (t >= Steps / 2 ? 15 : 0);

    private double[] Thinned(double[] values, int column)
    {
        SeededRandom random = new SeededRandom(Seed).Fork(-1 - column);
        return Array.ConvertAll(values, value => random.NextDouble() < MissingShare ? double.NaN : value);
    }
}
