namespace TrafficTft;

/// <summary>Fits models before a test period, and forecasts from every origin in it.</summary>
public static class Backtest
{
    /// <summary>
    /// The first origin is the step before the last <paramref name="testSteps"/> steps, and the last is the last with a full horizon.
    /// Persistence, the seasonal naive forecast and the profile are always scored too. Forecasts are scored as they are made, so
    /// memory does not grow with the test period.
    /// </summary>
    /// <param name="data">The readings, test period included.</param>
    /// <param name="models">Those of one name are told apart by a number.</param>
    /// <param name="horizon">Steps in each forecast.</param>
    /// <param name="testSteps">Steps at the end that no first fit sees.</param>
    /// <param name="options">A stride, periodic refitting, the thresholds of GEH, and where the fits run.</param>
    /// <param name="progress">Told of each epoch, from several threads.</param>
    /// <param name="cancellation">Checked before each batch.</param>
    /// <exception cref="BadInputException">The periods do not fit the data, or a model that was asked for cannot be fitted.</exception>
    public static BacktestResult Run(
        TrafficData data,
        IReadOnlyList<Forecaster> models,
        int horizon,
        int testSteps,
        BacktestOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(models);
        options ??= new BacktestOptions();
        options.Geh.Validate();
        BadInputException.ThrowUnless(options.Workers is null or (>= 1 and <= 10_000), "A backtest takes 1 to 10,000 workers.");
        List<Diagnostic> warnings = [];
        int[][] rounds = ScoredRounds(data, horizon, testSteps, options, warnings);
        Entrant[] entrants = Entrants(
            models,
            Forecasters.Baselines.Except(models),
            data.Take(data.Steps - testSteps),
            horizon,
            options.Fit,
            warnings
        );
        var plan = new BacktestPlan(data, entrants, horizon, rounds, options);
        ModelResult[] results = options.Slurm is null
            ? new LocalBacktest(plan).Run(progress, cancellation)
            : SlurmBacktest.Run(plan, testSteps, cancellation);
        return new BacktestResult(results, options.Geh, warnings);
    }

    /// <summary>
    /// Scores forecasts from any tool as a backtest would, beside the baselines. Models are compared on the forecasts that all of
    /// them made, and <see cref="BacktestResult.Warnings"/> says what was left out.
    /// </summary>
    /// <param name="data">The readings to score against. Those up to the first origin give MASE's scale, and fit the baselines.</param>
    /// <param name="forecasts">
    /// A table with the columns that <see cref="Forecast.WriteCsv"/> or a backtest writes, or with Nixtla's: unique_id, ds, cutoff
    /// and one for each model.
    /// </param>
    /// <param name="timeZone">The zone of the file's times that have no offset, such as UTC; by default the data's own clock.</param>
    /// <param name="geh">The thresholds of GEH.</param>
    /// <param name="cancellation">Checked as the work goes on.</param>
    /// <exception cref="BadInputException">The file is unreadable or ambiguous, or its times or readings do not match the data's.</exception>
    public static BacktestResult Score(
        TrafficData data,
        string forecasts,
        string? timeZone = null,
        GehOptions? geh = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(forecasts);
        geh ??= new GehOptions();
        geh.Validate();
        return FileScoring.Run(data, forecasts, SideFiles.Zone(timeZone), geh, cancellation);
    }

    /// <summary>The rounds that have something to score.</summary>
    internal static int[][] ScoredRounds(
        TrafficData data,
        int horizon,
        int testSteps,
        BacktestOptions options,
        List<Diagnostic> warnings
    )
    {
        int[][] rounds = Rounds(data, horizon, testSteps, options);
        RequireLevelsAndGroups(options.Forecast, data);
        if (options.Per is null)
        {
            return rounds;
        }

        var periods = new Periods(data.Times, options.Per, horizon);
        rounds = WithTotals(rounds, periods, data.Times);
        warnings.AddRange(WarnOfBegunPeriods(rounds, periods));
        return rounds;
    }

    /// <summary>The models that were asked for, and then those baselines that can be fitted on <paramref name="past"/>.</summary>
    internal static Entrant[] Entrants(
        IEnumerable<Forecaster> asked,
        IEnumerable<Forecaster> baselines,
        TrafficData past,
        int horizon,
        FitOptions options,
        List<Diagnostic> warnings
    )
    {
        List<Entrant> entrants = [];
        void Enter(IEnumerable<Forecaster> models, bool wereAskedFor)
        {
            foreach (Forecaster model in models.Where(model => CanFit(model, wereAskedFor, past, horizon, options, warnings)))
            {
                int earlier = entrants.Count(entrant => entrant.Model.Name == model.Name);
                entrants.Add(new(earlier == 0 ? model.Name : $"{model.Name} ({earlier + 1})", model, wereAskedFor));
            }
        }

        Enter(asked, wereAskedFor: true);
        Enter(baselines, wereAskedFor: false);
        return [.. entrants];
    }

    /// <summary>The origins, in one run for each fit.</summary>
    internal static int[][] Rounds(TrafficData data, int horizon, int testSteps, BacktestOptions options)
    {
        BadInputException.ThrowUnless(horizon >= 1, $"The horizon is {horizon}. It must be at least 1 step.");
        BadInputException.ThrowUnless(
            options is { Stride: >= 1, RefitEvery: null or >= 1 },
            "The stride and the steps between refits must be at least 1."
        );
        BadInputException.ThrowUnless(
            testSteps >= horizon && testSteps < data.Steps,
            $"The test period is {Words.Count(testSteps, "step")}. It must be at least the horizon of {horizon}, and shorter than the data's {data.Times.Describe(data.Steps)}."
        );
        int first = data.Steps - testSteps - 1;
        int count = ((testSteps - horizon) / options.Stride) + 1;

        IEnumerable<int> origins = Enumerable.Range(0, count).Select(index => first + (index * options.Stride));
        return
        [
            .. origins
                .GroupBy(origin => (origin - first) / (options.RefitEvery ?? int.MaxValue))
                .Select(round => round.ToArray()),
        ];
    }

    /// <summary>Refuses bad ones before any training starts.</summary>
    private static void RequireLevelsAndGroups(ForecastOptions options, TrafficData data)
    {
        options.CheckedLevels();
        Thresholds.Of(data, options);
        if (options.Groups is not null)
        {
            SensorGroups.Members(options, data);
        }
    }

    /// <summary>The rounds that have a total to score.</summary>
    private static int[][] WithTotals(int[][] rounds, Periods periods, TimeAxis times)
    {
        periods.RequireAny(rounds.SelectMany(origins => origins), times);
        return [.. rounds.Where(origins => origins.Any(origin => periods.After(origin).Count > 0))];
    }

    private static IEnumerable<Diagnostic> WarnOfBegunPeriods(int[][] rounds, Periods periods)
    {
        if (rounds.SelectMany(origins => origins).Any(periods.HasBegunAt))
        {
            yield return new(
                Finding.PartialPeriod,
                $"Some origins lie within the {periods.Name} that is totalled. "
                    + $"Part of such a total is known already, so the scores look better than those of a whole {periods.Name} would. "
                    + $"To score whole {periods.Name}s alone, end the data at the end of one, and give the test period and the stride in whole {periods.Name}s."
            );
        }
    }

    // Before any training starts, so that a model that cannot be fitted costs no time. A baseline that was not asked for only drops out.
    private static bool CanFit(
        Forecaster model,
        bool asked,
        TrafficData past,
        int horizon,
        FitOptions options,
        List<Diagnostic> warnings
    )
    {
        try
        {
            model.Plan(past, horizon, model.HistoryFor(past.Times, horizon), options, null, default);
            return true;
        }
        catch (BadInputException error) when (!asked)
        {
            warnings.Add(
                new(
                    Finding.LeftOut,
                    $"The baseline {model.Name} is left out, as it cannot be fitted on the readings before the test period. {error.Message}"
                )
            );
            return false;
        }
    }
}
