using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>Everything that turns data into a network's inputs, fitted on the training period alone.</summary>
/// <param name="Set">Which inputs there are.</param>
/// <param name="History">Steps that a window looks back.</param>
/// <param name="Horizon">Steps that it forecasts.</param>
/// <param name="FirstTime">The time of the first training step.</param>
/// <param name="Target">The scale of each sensor's readings.</param>
/// <param name="Columns">The scale or classes of each input.</param>
internal sealed record InputEncoding(
    InputSet Set,
    int History,
    int Horizon,
    DateTime FirstTime,
    TargetScale Target,
    IReadOnlyList<ColumnEncoding> Columns
)
{
    /// <summary>Scaled inputs are held within this many standard deviations.</summary>
    private const double UsualBound = 20;

    /// <summary>The holidays of training, which serve data that names none.</summary>
    public HolidayCalendar? Holidays { get; init; }

    /// <summary>The frozen baseline of format version 1.</summary>
    public FrozenUsual? Usual { get; init; }

    /// <summary>Steps in a week, if training had enough weeks to learn from the weekday.</summary>
    public int? WeekSteps { get; init; }

    /// <summary>Each sensor's neighbours by the road links of training.</summary>
    public IReadOnlyDictionary<string, string[]> Linked { get; init; } = new Dictionary<string, string[]>();

    /// <summary>Each sensor's neighbours by correlation in training.</summary>
    public IReadOnlyDictionary<string, string[]> Correlated { get; init; } = new Dictionary<string, string[]>();

    // What version 1 lacks is left out where it is null: the name of a fine-tuning checkpoint is a hash of this record's JSON.

    /// <summary>What the standard inputs' usual traffic leans on.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public LongProfiles? Profiles { get; init; }

    /// <summary>What training was long enough to learn from.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public StandardSpan? Span { get; init; }

    /// <summary>The other sensors that each sensor may attend to.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyDictionary<string, Candidate[]>? Candidates { get; init; }

    /// <summary>Whether <see cref="Holidays"/> were learned from the readings, for want of a calendar.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool HolidaysAreLearned { get; init; }

    /// <summary>The limit of a scaled input, if there is one.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Bound { get; init; }

    public static InputEncoding Fit(
        InputSet set,
        TrafficData training,
        int history,
        int horizon,
        CancellationToken cancellation = default
    )
    {
        BadInputException.ThrowUnless(
            !set.IsThesis() || !training.Readings.Any(series => series.Observed().Any(value => value < 0)),
            "The thesis scales readings by the inverse of softplus, which takes no negative value, and the data has some. Use the model 'tft'."
        );
        TargetScale target = set.IsStandard() ? TargetScale.None : TargetScale.Fit(training, softplus: set.IsThesis());
        var encoding = new InputEncoding(set, history, horizon, training.Times[0], target, [])
        {
            Bound = set.IsThesis() || set.IsVersion1() ? null : UsualBound,
        };
        encoding =
            set.IsStandard() ? StandardFit.Learn(encoding, training, cancellation)
            : set.IsVersion1() ? Version1Inputs.Fit(encoding, training)
            : encoding;

        IReadOnlyList<InputColumn> columns = encoding.Derive(training).Columns;
        IEnumerable<string> names = columns
            .Concat(set.IsStandard() ? StandardInputs.OutputScale() : [])
            .Select(column => column.Name);
        string? repeated = names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key;
        BadInputException.ThrowUnless(
            repeated is null,
            $"The covariate '{repeated}' has the name of an input that the model derives itself. Rename it."
        );
        ColumnEncoding FitColumn(int index) => ColumnEncoding.Fit(columns[index], training.Sensors.Count, training.Steps);
        return encoding with { Columns = Cores.Map(columns.Count, FitColumn, cancellation) };
    }

    /// <summary>For fine-tuning: the same scales and classes, with the usual traffic of this data too.</summary>
    public InputEncoding Continued(TrafficData training, CancellationToken cancellation)
    {
        InputEncoding wider = WithSensorsOf(training, training.Steps - 1);
        return Set.IsStandard() ? StandardFit.Learn(wider, training, cancellation)
            : Set.IsVersion1() ? Version1Inputs.WithUsualOf(wider, training, forTraining: true)
            : wider;
    }

    /// <summary>As a trained model keeps it.</summary>
    public InputEncoding WithoutTrainingState() => this with { Profiles = Profiles?.WithoutTrainingState() };

    /// <summary>The end of a model's summary.</summary>
    public string HolidayNote() => HolidaysAreLearned ? ", and holidays learned from the readings" : "";

    /// <summary>With the usual traffic of the held-out period too.</summary>
    public InputEncoding WithHeldOut(TrafficData data, CancellationToken cancellation) =>
        Set.IsStandard() ? StandardFit.WithHeldOut(this, data, cancellation)
        : Set.IsVersion1() ? Version1Inputs.WithUsualOf(this, data, forTraining: false)
        : this;

    public InputEncoding Without(IEnumerable<string> inputs) =>
        Set.IsStandard() || Set.IsVersion1()
            ? this with
            {
                Columns = [.. Columns.ExceptBy(inputs, column => column.Name)],
            }
            : this;

    public bool ReadsOtherSensors() =>
        Columns.Any(column => StandardInputs.FromNeighbours.Contains(column.Name) || CandidateInputs.Names.Contains(column.Name));

    public InputLayout Layout() => new([.. Columns.Select(column => column.Variable())], History, Horizon);

    /// <summary>The positions of a window, from 0 at the first forecast step.</summary>
    public StepRange Positions() => new(-History, History + Horizon);

    /// <summary>The steps that the windows of some origins hold.</summary>
    public StepRange StepsOf(StepRange origins) => origins.Widened(History - 1, Horizon);

    /// <summary>Scales any sensor that training did not see by its readings up to <paramref name="origin"/>. The standard inputs need no such scale.</summary>
    public InputEncoding WithSensorsOf(TrafficData data, int origin)
    {
        if (Set.IsStandard() || data.Sensors.All(Target.BySensor.ContainsKey))
        {
            return this;
        }

        TrafficData past = data.Take(origin + 1);
        return this with { Target = Target.WithSensorsOf(past), Usual = Usual?.WithSensorsOf(past, data.Holidays ?? Holidays) };
    }

    /// <summary>The usual readings, which a model file keeps out of its JSON.</summary>
    public IEnumerable<KeyValuePair<string, StoredTensor>> Tensors() =>
        Profiles is not null ? [Profiles.ToTensor()]
        : Usual is not null ? [Usual.ToTensor()]
        : [];

    public InputEncoding WithTensors(IReadOnlyDictionary<string, StoredTensor> tensors) =>
        this with
        {
            Profiles = Profiles?.WithTensors(tensors),
            Usual = Usual?.WithTensors(tensors, Target.BySensor.Keys),
        };

    /// <summary>The fitted inputs, in order and in original units, as defined on this data.</summary>
    public InputSource Read(TrafficData data)
    {
        InputSource source = Derive(data);
        Dictionary<string, InputColumn> derived = source
            .Columns.DistinctBy(column => column.Name)
            .ToDictionary(column => column.Name);
        InputColumn Find(ColumnEncoding fitted) =>
            derived.GetValueOrDefault(fitted.Name) switch
            {
                { } found when found.Role == fitted.Role && (found.Categories is null) == (fitted.Classes is null) => found,
                // A file's column of categories reads as numbers if its labels happen to be all numbers, or all empty.
                { Categories: null } found when found.Role == fitted.Role => found.AsCategories(
                    data.Sensors.Count,
                    data.Steps + Horizon
                ),
                null when Set == InputSet.Thesis && ThesisInputs.IsFlagOfAbsentCategory(fitted.Name, data) => new(
                    fitted.Name,
                    fitted.Role,
                    Varies.BySensor,
                    (_, _) => 0
                ),
                _ => throw new BadInputException(
                    $"The model was trained with the input '{fitted.Name}', holding {(fitted.Classes is null ? "numbers" : "categories")}, and the data has none like it. "
                        + "Give the same columns in the same roles as in training."
                ),
            };
        return source with { Columns = [.. Columns.Select(Find)] };
    }

    /// <summary>The same as a network takes them, followed by what its raw outputs are added to and first multiplied by.</summary>
    public InputSource Scaled(TrafficData data)
    {
        InputSource source = Read(data);
        InputColumn[] output =
            Set.IsStandard() ? StandardInputs.OutputScale()
            : Set.IsVersion1() ? Version1Inputs.OutputScale(data, this)
            : CommonInputs.OutputScale(data, Target);
        return source with
        {
            Columns = [.. source.Columns.Zip(Columns, (column, fitted) => fitted.Scaled(column, data, this)), .. output],
        };
    }

    /// <summary>The inputs that need no data, by name, for the given sensors of training.</summary>
    public Dictionary<string, InputColumn> FixedColumns(IReadOnlyList<string> sensors)
    {
        TimeAxis times = TimeAxis.Regular(FirstTime, TimeSpan.FromHours(1), 1);
        var placeholder = new TrafficData(times, sensors, [.. sensors.Select(_ => Series.Of([double.NaN]))]);
        return Derive(placeholder).Columns.Where(column => column.IsFixed).ToDictionary(column => column.Name);
    }

    private InputSource Derive(TrafficData data) =>
        Set switch
        {
            InputSet.Standard or InputSet.StandardWithTimeOfDay => new StandardInputs(data, this).Source(),
            InputSet.Version1 or InputSet.Version1WithTimeOfDay => new([.. Version1Inputs.Of(data, this)]),
            InputSet.Thesis => new([.. ThesisInputs.Of(data, this, ThesisInputs.Derive(data, data.Times.StepsSince(FirstTime)))]),
            InputSet.Reading => new([CommonInputs.Reading(data) with { FillsGaps = true }]),
            InputSet.Engineered => new([.. EngineeredInputs.Of(data, this)]),
            InputSet.MaskedWithTime => new([.. MaskedInputs.Of(data, this)]),
            _ => new([.. ThesisInputs.Of(data, this, data.Covariates.Select(InputColumn.Of))]),
        };
}
