using System.Diagnostics;

namespace TrafficTft;

/// <summary>A backtest of labelled models over several seeds, which keeps each trained model. Each <c>Add</c> returns a larger experiment.</summary>
public sealed record Experiment
{
    /// <summary>Origins and fitting are those of <see cref="Backtest.Run"/>.</summary>
    public Experiment(TrafficData data, int horizon, int testSteps)
    {
        ArgumentNullException.ThrowIfNull(data);
        (Data, Horizon, TestSteps) = (data, horizon, testSteps);
    }

    /// <summary>The readings, test period included.</summary>
    public TrafficData Data { get; }

    /// <summary>Steps in each forecast.</summary>
    public int Horizon { get; }

    /// <summary>Steps at the end that no fit sees.</summary>
    public int TestSteps { get; }

    /// <summary>Each model that has a seed is fitted with the seeds 1 to this.</summary>
    public int Seeds { get; init; } = 3;

    /// <summary>Steps from one origin to the next.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>For every fit.</summary>
    public FitOptions Fit { get; init; } = new();

    /// <summary>Whether each model gets only a token budget.</summary>
    public bool Quick { get; init; }

    private IReadOnlyList<(string Label, Forecaster Model, TrafficData Data)> Entrants { get; init; } = [];

    /// <summary>Adds models under their own names.</summary>
    public Experiment Add(params IEnumerable<Forecaster> models)
    {
        ArgumentNullException.ThrowIfNull(models);
        return models.Aggregate(this, (experiment, model) => experiment.Add(model.Name, model));
    }

    /// <summary>Adds a model under a label. It may have its own version of the data, with other covariates or readings on the same steps.</summary>
    /// <exception cref="BadInputException">The label is taken, or the data has other steps.</exception>
    public Experiment Add(string label, Forecaster model, TrafficData? data = null)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(model);
        BadInputException.ThrowUnless(
            Entrants.All(entrant => entrant.Label != label),
            $"The experiment has a model '{label}' already. Give each its own label."
        );
        BadInputException.ThrowUnless(
            data is null || (data.Steps, data.Times[0]) == (Data.Steps, Data.Times[0]),
            $"The data for '{label}' has other steps than the experiment's."
        );
        return this with { Entrants = [.. Entrants, (label, model, data ?? Data)] };
    }

    /// <summary>Runs the fits side by side.</summary>
    /// <exception cref="BadInputException">The periods do not fit the data, or a model cannot be fitted.</exception>
    public ExperimentResult Run(IProgress<TrainingProgress>? progress = null, CancellationToken cancellation = default)
    {
        BadInputException.ThrowUnless(Seeds >= 1 && Entrants.Count > 0, "An experiment needs at least one model and one seed.");
        var origins = new ForecastOptions
        {
            Origins = Backtest.Rounds(Data, Horizon, TestSteps, new BacktestOptions { Stride = Stride })[0],
        };
        var jobs = Entrants
            .SelectMany(
                entrant => Enumerable.Range(1, ModelOptions.Has(entrant.Model, "seed") ? Seeds : 1),
                (entrant, seed) => (entrant, seed)
            )
            .ToArray();
        var runs = new ExperimentRun[jobs.Length];
        void RunOne(int job)
        {
            ((string label, Forecaster options, TrafficData data), int seed) = jobs[job];
            (Forecaster model, TrafficData past, long start) = (
                (Quick ? options.Quick() : options).Seeded(seed),
                data.Take(data.Steps - TestSteps),
                Stopwatch.GetTimestamp()
            );
            TrainedModel trained = model.Run(
                model.Plan(past, Horizon, model.HistoryFor(past.Times, Horizon), Fit, progress, cancellation) with
                {
                    Label = $"{label}, seed {seed}",
                }
            );
            double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            runs[job] = new(label, seed, trained, trained.Forecast(data, origins, cancellation), seconds);
        }

        Cores.For(jobs.Length, RunOne, cancellation);
        return new ExperimentResult(runs);
    }
}
