namespace TrafficTft;

/// <summary>A fitted model. It is immutable, needs no disposal, and may be used from several threads at once.</summary>
public sealed class TrainedModel
{
    private const int MostExplainedWindows = 4000;

    internal TrainedModel(ModelParts parts)
    {
        Parts = parts;
        Predictor = parts.Blend is { } blend ? new BlendedPredictor(parts.Predictor, blend) : parts.Predictor;
        Ceiling = Schema.Quantity.CeilingAbove(
            Records.Values.Select(record => record.Range().Most).Aggregate(double.NaN, double.MaxNumber)
        );
    }

    /// <summary>The options that it was fitted with.</summary>
    public Forecaster Forecaster => Parts.Forecaster;

    /// <summary>How many steps each forecast covers.</summary>
    public int Horizon => Predictor.Horizon;

    /// <summary>The sensors that it was trained on. It forecasts others too, with a warning.</summary>
    public IReadOnlyList<string> Sensors => Schema.Sensors;

    /// <summary>The length of the steps that its data must have.</summary>
    public TimeSpan Step => Schema.Step;

    /// <summary>The IANA name of the zone whose clock it learned; null if its data had none.</summary>
    public string? TimeZone => Schema.Clock?.Zone ?? Reading?.TimeZone;

    /// <summary>It refuses data with less history than this before the origin.</summary>
    public TimeSpan LeastHistory => Step * Predictor.History;

    /// <summary>
    /// The history to give it: ten weeks for the usual traffic and recent errors, and for a model that reads last year, a year more.
    /// With less it still forecasts, and warns where that matters.
    /// </summary>
    public TimeSpan WantedHistory =>
        TimeSpan.FromDays(7 * (RecentUsual.Weeks + 2 + (Forecaster.ReadsHolidays && !Forecaster.IsBaseline ? 53 : 0)))
        + LeastHistory
        + (Step * Horizon);

    /// <summary>How training went, for a model that trains in epochs.</summary>
    public TrainingHistory? Training => Predictor.Training;

    /// <summary>What was fitted, in a line: a network's number of parameters, SARIMA's orders, or an ensemble's weights.</summary>
    public string Summary => Predictor.Summary;

    /// <summary>What the fit found wanting in its data. A model loaded from a file has none.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, and notes of what the fit decided.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => Parts.Diagnostics;

    internal ModelParts Parts { get; }

    /// <summary>What it is, for messages.</summary>
    internal string Kind =>
        Forecaster.NeedsTraining && !Network.IsTrained
            ? "the pretrained network alone, as its data was too short to train on"
            : Forecaster.Name;

    /// <summary>The holidays that it was given, or worked out.</summary>
    internal HolidayCalendar? Holidays => Schema.Holidays ?? Predictor.LearnedHolidays;

    /// <summary>The greatest value that a forecast takes.</summary>
    internal double Ceiling { get; }

    internal ReadOptions? Reading => Parts.Reading;

    internal DataSchema Schema => Parts.Schema;

    /// <summary>What forecasts: <see cref="Network"/>, with its blend if it has one.</summary>
    internal Predictor Predictor { get; }

    /// <summary>What training left, on its own.</summary>
    internal Predictor Network => Parts.Predictor;

    internal Calibration Calibration => Parts.Calibration;

    internal IReadOnlyDictionary<string, SensorRecord> Records => Parts.Records;

    /// <summary>
    /// Forecasts the steps after the last reading, or after each origin in <paramref name="options"/>, with ordered and calibrated
    /// quantiles, by default at 0.1, 0.5 and 0.9. No forecast uses a reading past its origin. Times are converted to the model's time
    /// zone, if it has one. Totals, other levels and means rest on the model's errors over the eight weeks before the origin.
    /// </summary>
    /// <exception cref="BadInputException">The data has another step length or clock, has too little history, or lacks an input.</exception>
    public Forecast Forecast(TrafficData data, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        data = Accept(data, out IReadOnlyList<Diagnostic> warnings);
        return ForecastAccepted(data, options ?? new ForecastOptions(), warnings, memory: null, cancellation);
    }

    /// <summary>
    /// A new model that has learned from <paramref name="data"/> too, with its intervals calibrated afresh. A network goes on from its
    /// weights at a third of its learning rate and keeps its scaling. Other models are fitted again, and keep what they knew of
    /// the days and sensors that this data lacks. This model is unchanged.
    /// </summary>
    /// <exception cref="BadInputException">The data has another step length, is too short, or lacks an input.</exception>
    public TrainedModel FineTune(
        TrafficData data,
        FitOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return FineTune(Forecaster, data, options, progress, cancellation);
    }

    /// <summary>What the model attends to and which inputs it selects, by default over the last day of origins whose horizons lie within the data.</summary>
    /// <exception cref="BadInputException">This kind of model has nothing to explain, or the data does not suit it.</exception>
    public Explanation Explain(TrafficData data, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(data);
        return TryExplain(data, options, cancellation)
            ?? throw new BadInputException(
                $"This model is {Kind}, and has no explanation to give. Use tft, tft-thesis, transformer or lstm-attention, or call TakeApart, which serves any model."
            );
    }

    /// <summary>The model's name, sensors and horizon.</summary>
    public override string ToString() =>
        $"{Forecaster.Name}: {Words.Count(Schema.Sensors.Count, "sensor")}, {Words.Count(Horizon, "step")} ({Words.Duration(Schema.Step * Horizon)}) ahead";

    /// <summary>From data that it has accepted. A live session gives its memory.</summary>
    internal Forecast ForecastAccepted(
        TrafficData data,
        ForecastOptions options,
        IReadOnlyList<Diagnostic> warnings,
        ForecastMemory? memory,
        CancellationToken cancellation
    )
    {
        ForecastRequest request = RequestOf(data, options, cancellation);
        Screening screening = memory?.MoveTo(data) ?? ScreeningOf(data, options, cancellation);
        return new ForecastRun(this, request, screening, memory).Run(options, warnings);
    }

    /// <summary>Groups ask for their members.</summary>
    internal ForecastRequest RequestOf(TrafficData data, ForecastOptions options, CancellationToken cancellation)
    {
        ForecastOptions ofMembers = options.Groups is null
            ? options
            : options with
            {
                Sensors = SensorGroups.Members(options, data),
            };
        return ofMembers.ToRequest(data, Predictor.History, [data.Steps - 1], cancellation);
    }

    /// <summary>Trains with the options of <paramref name="budget"/>, such as fewer epochs. The new model still has this one's options.</summary>
    internal TrainedModel FineTune(
        Forecaster budget,
        TrafficData data,
        FitOptions? options,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        data = Accept(data, out IReadOnlyList<Diagnostic> warnings);
        options ??= new FitOptions();
        options = options with { KeepSuspect = options.KeepSuspect || Schema.KeepsSuspect };

        // A model that was too young to train does so now, if it can.
        int history = Network.IsTrained ? Network.History : budget.HistoryFor(data.Times, Horizon);
        FitJob job = budget.Plan(data, Horizon, history, options, progress, cancellation, mustTrain: Network.IsTrained) with
        {
            Start = Network.IsTrained ? Network : null,
            StartPretrained = Network.IsTrained ? Parts.Blend?.Partner : Network,
            StartShares = Parts.Blend?.Shares,
        };
        ModelParts tuned = budget.Run(job).Parts.AddedTo(Parts);
        return new(tuned with { Diagnostics = [.. warnings, .. tuned.Diagnostics] });
    }

    /// <summary>Null for a model that has neither attention nor weights to show.</summary>
    internal Explanation? TryExplain(TrafficData data, ForecastOptions? options, CancellationToken cancellation)
    {
        data = Accept(data, out IReadOnlyList<Diagnostic> warnings);
        int origins = Math.Min(
            data.Times.StepsPerDay,
            MostExplainedWindows / (options?.Sensors?.Count is > 0 and int asked ? asked : data.Sensors.Count)
        );
        // These windows end within the data, so they need no future values of known covariates.
        int end = Math.Min(data.Steps, Math.Max(data.Steps - Horizon, Predictor.History));
        int count = Math.Max(1, Math.Min(origins, end - Predictor.History + 1));
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(
            data,
            Predictor.History,
            Enumerable.Range(end - count, count),
            cancellation
        );
        Explanation? explanation = Predictor.Explain(Screened(request, options), Forecaster.Name);
        explanation?.Diagnostics = warnings
            .Concat(ScreeningOf(data, options, cancellation).BearingOn(request.Sensors, request.OriginRange))
            .InOrder();
        var forParts = new ForecastOptions
        {
            Sensors = options?.Sensors,
            Origins = options?.Origins ?? [LastOriginOf(data)],
            KeepSuspect = options?.KeepSuspect == true,
        };
        explanation?.TakeApart = () => this.TakeApart(data, options: forParts);
        return explanation;
    }

    /// <summary>The last step, or a horizon earlier where a known covariate has no values for the future.</summary>
    internal int LastOriginOf(TrafficData data)
    {
        var future = new StepRange(data.Steps, Horizon);
        bool lacksFuture =
            Forecaster.ReadsCovariates
            && data.Covariates.Any(column =>
                column.Role == CovariateRole.Known && column.Series.Any(series => series.Over(future).Any(double.IsNaN))
            );
        return data.Steps - 1 - (lacksFuture ? Horizon : 0);
    }

    /// <summary>The data on this model's clock, with the model's quantity and what it learned of each holiday.</summary>
    /// <exception cref="BadInputException">It has another step length or quantity, or a clock that cannot be converted.</exception>
    internal TrafficData Accept(TrafficData data, out IReadOnlyList<Diagnostic> warnings)
    {
        Schema.Check(data);

        data = Version1Data.ForForecast(Schema, data);
        if (data.IsQuantityGuessed && data.Quantity != Schema.Quantity && Schema.Quantity != Quantity.Other)
        {
            data = data with { Quantity = Schema.Quantity, IsQuantityGuessed = true };
        }

        if (data.BaseUnit is null && Schema.BaseUnit is not null)
        {
            data = data with { BaseUnit = Schema.BaseUnit };
        }
        if (data.Holidays is { Seen: null } calendar && Holidays?.Seen is { } seen)
        {
            data = data with { Holidays = calendar.Having(seen) };
        }

        Clock? clock = Schema.Clock ?? Version1Data.ClockFor(data.Times, Reading?.TimeZone);
        bool isElsewhere = clock?.IsElsewhere(data, Records.ContainsKey) != false;
        warnings =
        [
            .. Schema.UnreadCovariates(data),
            .. Schema.Clock is null ? Version1Data.DoubtsOfClock(data.Times, Reading?.TimeZone) : [],
            .. isElsewhere && clock is not null ? clock.DoubtsElsewhere(data, Records.ContainsKey) : [],
        ];
        TimeAxis times = isElsewhere ? data.Times : clock!.Convert(data.Times);
        return times == data.Times ? data : data.WithTimes(times);
    }

    /// <summary>Whether it was trained on a sensor, and needs no fallback for it.</summary>
    internal bool Knows(string sensor) => Records.ContainsKey(sensor) && Predictor.Serves(sensor);

    /// <summary>The days around some origins that <see cref="UsualAt"/> reads, with the data's holidays or else this model's.</summary>
    internal DayCalendar CalendarFor(TrafficData data, StepRange origins) =>
        RecentUsual.CalendarFor(data.Times, origins.Widened(0, Horizon), data.Holidays ?? Holidays);

    /// <summary>The usual traffic at an origin, from the screened readings and from what this model remembers.</summary>
    internal NetworkUsual UsualAt(Screening screening, DayCalendar calendar, int origin) =>
        new(screening.Data, sensor => screening.ReadingsAt(sensor, origin), calendar, origin, LevelsOf);

    internal float[]? LevelsOf(string sensor) => Records.GetValueOrDefault(sensor)?.Levels;

    /// <summary>The values of a covariate that training saw. A file that does not record them has those of the data's own past.</summary>
    internal ValueRange? RangeOf(Covariate column, TimeAxis times) =>
        Schema.Ranges is { } ranges ? ranges.GetValueOrDefault(column.Name)
        : Calibration.Until is { } until && Schema.Covariates.Any(trained => trained.Name == column.Name)
            ? ValueRange.Of(column, times.StepAt(until.AddTicks(1)))
        : null;

    internal Screening ScreeningOf(TrafficData data, ForecastOptions? options, CancellationToken cancellation) =>
        Screens && options?.KeepSuspect != true
            ? Screening.Of(data, cancellation).Knowing(LevelsOf, data.Holidays ?? Holidays)
            : Screening.Off(data);

    /// <summary>Whether it sets suspect readings aside, unless a forecast asks to keep them.</summary>
    internal bool Screens => !Forecaster.IsAsPublished && !Schema.KeepsSuspect;

    /// <summary>With the readings screened as at the last origin. It suits an average over windows, and no forecast.</summary>
    internal ForecastRequest Screened(ForecastRequest request, ForecastOptions? options) =>
        request with
        {
            Data = ScreeningOf(request.Data, options, request.Cancellation).Screened(request.Origins[^1]),
        };

    internal TrainedModel ReadWith(ReadOptions? reading) => new(Parts with { Reading = reading });

    /// <summary>Another network in this one's place, with the same calibration.</summary>
    internal TrainedModel With(Forecaster options, Predictor predictor) =>
        new(new ModelParts(options, Schema, predictor, Calibration, Records) { Reading = Reading, Blend = Parts.Blend });
}
