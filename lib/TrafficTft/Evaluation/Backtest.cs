using System.Diagnostics;

namespace TrafficTft;

/// <summary>How a backtest rolls through its test period.</summary>
public sealed record BacktestOptions
{
    /// <summary>Steps from one origin to the next.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>Fit again on everything so far, each time this many test steps have passed. By default each model is fitted once.</summary>
    public int? RefitEvery { get; init; }

    /// <summary>When the GEH statistic accepts a forecast and a model, for data that is counts or flows.</summary>
    public GehOptions Geh { get; init; } = new();

    /// <summary>For every fit.</summary>
    public FitOptions Fit { get; init; } = new();

    /// <summary>The quantile levels to forecast and score; by default 0.1, 0.5 and 0.9.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>Forecasts and scores totals over each hour or day, as <see cref="ForecastOptions.Per"/> gives them.</summary>
    public Period? Per { get; init; }

    /// <summary>Forecasts and scores totals over the sensors of each named group.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Groups { get; init; }

    internal ForecastOptions Forecast =>
        new()
        {
            Levels = Levels,
            Per = Per,
            Groups = Groups,
        };
}

/// <summary>Fits models before a test period, and forecasts from every origin in it.</summary>
public static class Backtest
{
    private const long MostValues = 100_000_000;

    /// <summary>
    /// The first origin is the step before the last <paramref name="testSteps"/> steps, and the last is the last with a full horizon.
    /// Persistence, the seasonal naive forecast and the profile are always scored too.
    /// </summary>
    /// <param name="data">The readings, test period included.</param>
    /// <param name="models">Those of one name are told apart by a number.</param>
    /// <param name="horizon">Steps in each forecast.</param>
    /// <param name="testSteps">Steps at the end that no first fit sees.</param>
    /// <param name="options">A stride, periodic refitting, and the thresholds of GEH.</param>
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
        options ??= new BacktestOptions();
        options.Geh.Validate();
        int[][] rounds = Rounds(data, horizon, testSteps, options);
        RequireLevelsAndGroups(options.Forecast, data);
        List<string> warnings = [];
        if (options.Per is not null)
        {
            var periods = new Periods(data.Times, options.Per, horizon);
            rounds = WithTotals(rounds, periods, data.Times);
            warnings.AddRange(WarnOfBegunPeriods(rounds, periods));
        }

        (Forecaster Model, bool Asked)[] entrants =
        [
            .. models.Select(model => (model, true)),
            .. Forecasters.Baselines.Except(models).Select(model => (model, false)),
        ];

        entrants =
        [
            .. entrants.Where(entrant =>
                CanFit(entrant.Model, entrant.Asked, data.Take(data.Steps - testSteps), horizon, options.Fit, warnings)
            ),
        ];
        var runs = new (Forecast Forecast, double Seconds, IReadOnlyList<string> Warnings)[entrants.Length * rounds.Length];
        void RunOne(int job)
        {
            (Forecaster model, int[] origins, long start) = (
                entrants[job / rounds.Length].Model,
                rounds[job % rounds.Length],
                Stopwatch.GetTimestamp()
            );
            TrainedModel trained = model.Fit(data.Take(origins[0] + 1), horizon, options.Fit, progress, cancellation);
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            runs[job] = (
                trained.Forecast(data, options.Forecast with { Origins = origins }, cancellation),
                seconds,
                trained.Parts.OtherWarnings
            );
        }

        Cores.For(runs.Length, RunOne, cancellation);
        ModelResult[] results =
        [
            .. runs.Chunk(rounds.Length)
                .Select(
                    (parts, index) =>
                    {
                        string name = entrants[index].Model.Name;
                        int earlier = entrants[..index].Count(entrant => entrant.Model.Name == name);
                        Forecast forecast = Forecast.Join(
                            earlier == 0 ? name : $"{name} ({earlier + 1})",
                            [.. parts.Select(part => part.Forecast)]
                        );
                        return new ModelResult(forecast, entrants[index].Asked, parts.Sum(part => part.Seconds), options.Geh);
                    }
                ),
        ];
        return new BacktestResult(
            results,
            options.Geh,
            [
                .. warnings
                    .Concat(runs.SelectMany(run => run.Warnings))
                    .Concat(results.SelectMany(result => result.Forecast.Warnings))
                    .Distinct(),
            ]
        );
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
        (int first, int count) = (data.Steps - testSteps - 1, ((testSteps - horizon) / options.Stride) + 1);
        BadInputException.ThrowUnless(
            (long)count * horizon * data.Sensors.Count <= MostValues,
            $"This would make more than the limit of {Words.Count(MostValues, "forecast value")} for each model. Give a stride, or a shorter test period."
        );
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

    private static IEnumerable<string> WarnOfBegunPeriods(int[][] rounds, Periods periods)
    {
        if (rounds.SelectMany(origins => origins).Any(periods.HasBegunAt))
        {
            yield return $"Some origins lie within the {periods.Name} that is totalled, so its readings so far make it easier to forecast. "
                + $"To score whole {periods.Name}s alone, end the data with one, and give the test period and the stride in whole {periods.Name}s.";
        }
    }

    // Before any training starts, so that a model that cannot be fitted costs no time. A baseline that was not asked for only drops out.
    private static bool CanFit(
        Forecaster model,
        bool asked,
        TrafficData past,
        int horizon,
        FitOptions options,
        List<string> warnings
    )
    {
        try
        {
            model.Plan(past, horizon, model.HistoryFor(past.Times, horizon), options, null, default);
            return true;
        }
        catch (BadInputException error) when (!asked)
        {
            warnings.Add($"The baseline {model.Name} is left out. Before the test period: {error.Message}");
            return false;
        }
    }
}
