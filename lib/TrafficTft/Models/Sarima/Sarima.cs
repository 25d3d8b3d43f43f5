namespace TrafficTft;

/// <summary>What SARIMA's orders are chosen by.</summary>
public enum InformationCriterion
{
    /// <summary>Akaike's: each parameter costs 2.</summary>
    Aic,

    /// <summary>Schwarz's: each parameter costs the logarithm of the number of readings.</summary>
    Bic,
}

/// <summary>
/// A seasonal ARIMA(p,d,q)(P,D,Q,s) for each sensor, fitted by exact maximum likelihood, with gaps left as gaps. An order that is not
/// given is chosen from the data. By default Fourier terms carry the daily pattern, and the ARIMA models what is left.
/// </summary>
public sealed record Sarima : Forecaster
{
    /// <summary>Longer seasons make the filter's state, and so each step of it, too large for a default.</summary>
    private const int LongestDefaultSeason = 24;

    /// <inheritdoc/>
    public override string Name => "sarima";

    /// <summary>p; by default chosen from 0 to 3.</summary>
    public int? Ar { get; init; }

    /// <summary>d; by default as many, up to 2, as it takes for the Dickey-Fuller test to reject a unit root.</summary>
    public int? Differences { get; init; }

    /// <summary>q; by default chosen from 0 to 3.</summary>
    public int? Ma { get; init; }

    /// <summary>P; by default chosen from 0 to 2.</summary>
    public int? SeasonalAr { get; init; }

    /// <summary>D; by default 1 if the changes from step to step correlate above 0.5 with those one and two seasons earlier.</summary>
    public int? SeasonalDifferences { get; init; }

    /// <summary>Q; by default chosen from 0 to 2.</summary>
    public int? SeasonalMa { get; init; }

    /// <summary>s, or 1 for none. By default a week of daily steps, and otherwise a day if that is at most 24 steps or a seasonal order is given.</summary>
    public int? Season { get; init; }

    /// <summary>Daily Fourier harmonics, fitted apart for working days, Saturdays and Sundays. By default a third of a day's steps, at most 16, and none with a seasonal difference.</summary>
    public int? Harmonics { get; init; }

    /// <summary>What the orders are chosen by.</summary>
    public InformationCriterion Criterion { get; init; }

    /// <summary>Whether to try every order. By default the search moves stepwise, as Hyndman and Khandakar's does.</summary>
    public bool Grid { get; init; }

    /// <summary>The optimiser's limit. A fit that reaches it is kept, with a warning.</summary>
    public int MaxIterations { get; init; } = 200;

    /// <inheritdoc/>
    public override Forecaster Quick() =>
        this with
        {
            Ar = Ar ?? 1,
            Ma = Ma ?? 0,
            SeasonalAr = SeasonalAr ?? 0,
            SeasonalMa = SeasonalMa ?? 0,
        };

    internal override bool ReadsHolidays => true;

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new SearchSpace()
            .Integers("ar", 0, 3)
            .Integers("differences", 0, 1)
            .Integers("ma", 0, 3)
            .Integers("harmonics", 0, Math.Min(times.StepsPerDay / 2, 24));

    internal override void Validate()
    {
        void Within(int? value, string option, int least, int most) =>
            Require(
                value is null || (value >= least && value <= most),
                option,
                value,
                FormattableString.Invariant($"from {least} to {most}")
            );
        Within(Ar, nameof(Ar), 0, 12);
        Within(Differences, nameof(Differences), 0, 2);
        Within(Ma, nameof(Ma), 0, 12);
        Within(SeasonalAr, nameof(SeasonalAr), 0, 3);
        Within(SeasonalDifferences, nameof(SeasonalDifferences), 0, 1);
        Within(SeasonalMa, nameof(SeasonalMa), 0, 3);
        Within(Season, nameof(Season), 1, 400);
        Within(Harmonics, nameof(Harmonics), 0, 48);
        Within(MaxIterations, nameof(MaxIterations), 1, 100_000);
    }

    internal override int HistoryFor(TimeAxis times, int horizon) =>
        1 + (Differences ?? 0) + ((SeasonalDifferences ?? 0) * SeasonOf(times));

    internal int SeasonOf(TimeAxis times) =>
        Season
        ?? (
            times.Step == TimeSpan.FromDays(1) ? times.StepsPerWeek
            : times.StepsPerDay <= (HasSeasonalOrder() ? 400 : LongestDefaultSeason) ? times.StepsPerDay
            : 1
        );

    internal override Predictor Train(FitJob job)
    {
        Require(
            SeasonOf(job.Data.Times) > 1 || !HasSeasonalOrder(),
            nameof(Season),
            ModelOptions.Text(Season),
            "from 2 to 400 where a seasonal order is given"
        );
        SarimaPredictor.Stored? earlier = (job.Start as SarimaPredictor)?.Fitted;
        TrafficData training = job.Training with { Holidays = job.Data.Holidays ?? earlier?.Holidays };
        SensorSarima FitSensor(int sensor) =>
            SensorSarima.Fit(
                this,
                training,
                sensor,
                job.Cancellation,
                earlier?.BySensor.GetValueOrDefault(training.Sensors[sensor])?.Terms
            );

        var fits = new Dictionary<string, SensorSarima>(earlier?.BySensor ?? new Dictionary<string, SensorSarima>());
        foreach (
            (string sensor, SensorSarima fit) in training.Sensors.Zip(
                Cores.Map(training.Sensors.Count, FitSensor, job.Cancellation)
            )
        )
        {
            fits[sensor] = fit;
        }

        return new SarimaPredictor(this, new(job.History, training.Holidays, fits), job.Horizon);
    }

    internal override Predictor Restore(PredictorState state, int horizon) =>
        new SarimaPredictor(this, state.Read<SarimaPredictor.Stored>(), horizon);

    private bool HasSeasonalOrder() => SeasonalAr > 0 || SeasonalDifferences > 0 || SeasonalMa > 0;
}
