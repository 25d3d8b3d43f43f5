using System.Diagnostics;

namespace TrafficTft;

/// <summary>A model in a backtest, under a name that no other has.</summary>
/// <param name="Name">The model's, with a number if an earlier one has it too.</param>
/// <param name="Model">Its options.</param>
/// <param name="WasAskedFor">False for a baseline that the backtest added.</param>
internal sealed record Entrant(string Name, Forecaster Model, bool WasAskedFor);

/// <summary>One fit of one model, and the forecasts that it makes. Both count from 0.</summary>
internal readonly record struct BacktestJob(int Entrant, int Round);

/// <summary>What a backtest has to do: each entrant is fitted once for each round of origins. It runs one job at a time, here or on a node.</summary>
internal sealed class BacktestPlan
{
    private readonly int[][] _rounds;
    private readonly StepRange[] _places;
    private readonly int[] _fullWindows;
    private readonly Tiling _tiling;

    /// <param name="data">The readings, test period included.</param>
    /// <param name="entrants">The models.</param>
    /// <param name="horizon">Steps in each forecast.</param>
    /// <param name="rounds">The origins of each fit.</param>
    /// <param name="options">The rest.</param>
    /// <param name="frame">By default, that of the rounds and the options.</param>
    public BacktestPlan(
        TrafficData data,
        IReadOnlyList<Entrant> entrants,
        int horizon,
        int[][] rounds,
        BacktestOptions options,
        ForecastFrame? frame = null
    )
    {
        Data = data;
        Entrants = entrants;
        Horizon = horizon;
        Options = options;
        _rounds = rounds;

        Periods? periods = options.Forecast.AsksForTotals ? new Periods(data.Times, options.Per, horizon) : null;
        int StepsAfter(int origin) => periods?.After(origin).Count ?? horizon;
        int[] origins = [.. rounds.SelectMany(round => round).Where(origin => StepsAfter(origin) > 0)];
        Frame = frame
            ?? (
                periods is null
                    ? new(
                        data,
                        origins,
                        horizon,
                        options.Forecast.CheckedLevels(),
                        hasOwnPoints: false,
                        Thresholds.Of(data, options.Forecast)
                    )
                    : FrameOfTotals(origins, periods)
            );
        _fullWindows = [.. Enumerable.Range(0, origins.Length).Where(place => StepsAfter(origins[place]) == Frame.Horizon)];

        _places = new StepRange[rounds.Length];
        for (int round = 0; round < rounds.Length; round++)
        {
            _places[round] = new(round == 0 ? 0 : _places[round - 1].End, rounds[round].Count(origin => StepsAfter(origin) > 0));
        }

        int[] members = [.. Frame.Data.Sensors.Select(name => options.Groups?[name].Count ?? 1)];
        _tiling = new(members, Math.Max(1, options.ValuesInTile / horizon / Math.Max(Calibration.Levels.Count, Frame.Slots)));
        Jobs =
        [
            .. from entrant in Enumerable.Range(0, entrants.Count)
            from round in Enumerable.Range(0, rounds.Length)
            select new BacktestJob(entrant, round),
        ];
    }

    public TrafficData Data { get; }
    public IReadOnlyList<Entrant> Entrants { get; }
    public int Horizon { get; }
    public BacktestOptions Options { get; }
    public ForecastFrame Frame { get; }
    public int Rounds => _rounds.Length;

    /// <summary>By entrant, and then by round.</summary>
    public IReadOnlyList<BacktestJob> Jobs { get; }

    /// <summary>Takes out of each tile the forecasts that must not be scored.</summary>
    public TileSink? Mask { get; init; }

    /// <summary>The places of a round's origins in the frame.</summary>
    public StepRange PlacesOf(int round) => _places[round];

    public ModelTally NewTally() => new(Frame, new Preview(Frame, _fullWindows), Options.Geh);

    public IEnumerable<Tile> TilesOf(BacktestJob job)
    {
        // Bands replay about 4 origins a day from 2 weeks back. Levels and totals add 8 a day, and reach 10 weeks back.
        int[] origins = _rounds[job.Round];
        int days = (origins[^1] - origins[0]) / Data.Times.StepsPerDay;
        int replays = Options.Forecast.AsksForMore ? 12 * (days + 70) : 4 * (days + 14);
        Forecaster model = Entrants[job.Entrant].Model;
        return _tiling.Of(_places[job.Round], replays, model.Parts.Prepend(model).Any(part => part is JointForecaster));
    }

    /// <summary>Fits, and hands over the forecasts a tile at a time.</summary>
    public RoundReport Run(
        BacktestJob job,
        FitOptions fit,
        TileSink take,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        int[] origins = _rounds[job.Round];
        long start = Stopwatch.GetTimestamp();
        TrainedModel model = Entrants[job.Entrant].Model.Fit(Data.Take(origins[0] + 1), Horizon, fit, progress, cancellation);
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        TrafficData data = model.Accept(Data, out IReadOnlyList<Diagnostic> doubts);
        ForecastRequest RequestOf(ForecastOptions options, IEnumerable<int> some)
        {
            ForecastOptions ofMembers = options.Groups is null
                ? options
                : options with
                {
                    Sensors = SensorGroups.Members(options, data),
                };
            return ofMembers.ToRequest(data, model.Predictor.History, some, cancellation);
        }

        Screening screening = model.ScreeningOf(data, null, cancellation);
        var run = new ForecastRun(model, RequestOf(Options.Forecast, origins), screening);
        foreach (Tile tile in TilesOf(job))
        {
            cancellation.ThrowIfCancellationRequested();
            ForecastOptions options = OptionsOf(tile);
            ForecastRequest part = RequestOf(options, Frame.Source.Origins.Skip(tile.Origins.First).Take(tile.Origins.Count));
            double[] values = Frame.ValuesOf(tile, run.Part(part, options));
            Mask?.Invoke(tile, values);
            take(tile, values);
        }

        return new(
            seconds,
            [.. model.Diagnostics.Where(diagnostic => diagnostic.Finding != Finding.SuspectReadings)],
            [.. screening.Summary(origins[^1])],
            [.. doubts, .. run.Diagnostics(Options.Forecast)]
        );
    }

    private ForecastOptions OptionsOf(Tile tile)
    {
        string[] names = [.. Frame.Data.Sensors.Skip(tile.Sensors.First).Take(tile.Sensors.Count)];
        return Options.Groups is { } groups
            ? Options.Forecast with
            {
                Groups = names.ToDictionary(name => name, name => groups[name]),
            }
            : Options.Forecast with
            {
                Sensors = names,
            };
    }

    private ForecastFrame FrameOfTotals(int[] origins, Periods periods)
    {
        var request = ForecastRequest.AllSensors(Data, origins);
        return new(
            new SensorGroups(request, Options.Forecast).Total(request, periods),
            Array.ConvertAll(origins, origin => periods.After(origin).First - 1),
            origins.Max(origin => periods.After(origin).Count),
            Options.Forecast.CheckedLevels(),
            hasOwnPoints: true
        )
        {
            Source = new(Data.Times, origins),
        };
    }
}
