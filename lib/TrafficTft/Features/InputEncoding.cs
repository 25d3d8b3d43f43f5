namespace TrafficTft;

/// <summary>
/// Everything that turns data into a network's inputs, fitted on the training period alone. A set of inputs that learns more than
/// scales and classes derives a record of its own.
/// </summary>
/// <param name="Set">Which inputs there are.</param>
/// <param name="History">Steps that a window looks back.</param>
/// <param name="Horizon">Steps that it forecasts.</param>
/// <param name="FirstTime">The time of the first training step.</param>
/// <param name="Target">The scale of each sensor's readings.</param>
/// <param name="Columns">The scale or classes of each input.</param>
internal record InputEncoding(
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

    /// <summary>The limit of a scaled input, if there is one.</summary>
    public double? Bound { get; init; }

    /// <summary>The holidays of training, which serve data that names none.</summary>
    public virtual HolidayCalendar? Holidays => null;

    public virtual bool KnowsHolidays => false;

    /// <summary>What a fit with these inputs should tell its user.</summary>
    public virtual IEnumerable<Diagnostic> Diagnostics => [];

    /// <summary>The end of a model's summary.</summary>
    public virtual string HolidayNote => "";

    /// <summary>The columns that scale the outputs, where they come from the data and not from the encoding.</summary>
    public virtual InputColumn[] GivenOutputScale => [];

    /// <summary>A raw output of 1, in the spreads of <see cref="Target"/>.</summary>
    public virtual double OutputUnit => 1;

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
        set = set == InputSet.Thesis && ThesisInputs.AreGivenIn(training) ? InputSet.ThesisAsGiven : set;
        TargetScale target = set.IsStandard() ? TargetScale.None : TargetScale.Fit(training, softplus: set.IsThesis());
        var encoding = new InputEncoding(set, history, horizon, training.Times[0], target, [])
        {
            Bound = set.IsThesis() ? null : UsualBound,
        };
        encoding = set.IsStandard()
            ? StandardEncoding.Fit(encoding, training, cancellation)
            : Version1Encoding.Fit(encoding, training) ?? encoding;

        IReadOnlyList<InputColumn> columns = encoding.Derive(training).Columns;
        IEnumerable<string> names = columns.Concat(encoding.GivenOutputScale).Select(column => column.Name);
        string? repeated = names.CountBy(name => name).FirstOrDefault(entry => entry.Value > 1).Key;
        BadInputException.ThrowUnless(
            repeated is null,
            $"The covariate '{repeated}' has the name of an input that the model derives itself. Rename it."
        );
        ColumnEncoding FitColumn(int index) => ColumnEncoding.Fit(columns[index], training.Sensors.Count, training.Steps);
        return encoding with { Columns = Cores.Map(columns.Count, FitColumn, cancellation) };
    }

    /// <summary>For fine-tuning: the same scales and classes, with the usual traffic of this data too.</summary>
    public virtual InputEncoding Continued(TrafficData training, CancellationToken cancellation) =>
        WithSensorsOf(training, training.Steps - 1);

    /// <summary>With the usual traffic of the held-out period too.</summary>
    public virtual InputEncoding WithHeldOut(TrafficData data, CancellationToken cancellation) => this;

    /// <summary>As a trained model keeps it.</summary>
    public virtual InputEncoding WithoutTrainingState() => this;

    /// <summary>The papers' sets stay whole.</summary>
    public InputEncoding Without(IEnumerable<string> inputs) =>
        Set.ReadsUsualTraffic() ? this with { Columns = [.. Columns.ExceptBy(inputs, column => column.Name)] } : this;

    public bool ReadsOtherSensors() =>
        Columns.Any(column => StandardInputs.FromNeighbours.Contains(column.Name) || CandidateInputs.Names.Contains(column.Name));

    public InputLayout Layout() => new([.. Columns.Select(column => column.Variable())], History, Horizon);

    /// <summary>The positions of a window, from 0 at the first forecast step.</summary>
    public StepRange Positions() => new(-History, History + Horizon);

    /// <summary>The steps that the windows of some origins hold.</summary>
    public StepRange StepsOf(StepRange origins) => origins.Widened(History - 1, Horizon);

    /// <summary>Scales any sensor that training did not see by its readings up to <paramref name="origin"/>.</summary>
    public virtual InputEncoding WithSensorsOf(TrafficData data, int origin) =>
        data.Sensors.All(Target.BySensor.ContainsKey) ? this : this with { Target = Target.WithSensorsOf(data.Take(origin + 1)) };

    /// <summary>What a model file keeps out of its JSON.</summary>
    public virtual IEnumerable<KeyValuePair<string, StoredTensor>> Tensors() => [];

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

        return source with
        {
            Columns =
            [
                .. source.Columns.Zip(Columns, (column, fitted) => fitted.Scaled(column, data, this)),
                .. OutputScale(data),
            ],
        };
    }

    /// <summary>The inputs that need no data, by name, for the given sensors of training.</summary>
    public Dictionary<string, InputColumn> FixedColumns(IReadOnlyList<string> sensors)
    {
        TimeAxis times = TimeAxis.Regular(FirstTime, TimeSpan.FromHours(1), 1);
        var placeholder = new TrafficData(times, sensors, [.. sensors.Select(_ => Series.Of([double.NaN]))]);
        return Derive(placeholder).Columns.Where(column => column.IsFixed).ToDictionary(column => column.Name);
    }

    protected virtual InputColumn[] OutputScale(TrafficData data) => CommonInputs.OutputScale(data, Target);

    protected virtual InputSource Derive(TrafficData data) =>
        Set switch
        {
            InputSet.Thesis => new([.. ThesisInputs.Of(data, this, ThesisInputs.Derive(data, data.Times.StepsSince(FirstTime)))]),
            InputSet.Reading => new([CommonInputs.Reading(data) with { FillsGaps = true }]),
            InputSet.Engineered => new([.. EngineeredInputs.Of(data, this)]),
            InputSet.MaskedWithTime => new([.. MaskedInputs.Of(data, this)]),
            _ => new([.. ThesisInputs.Of(data, this, data.Covariates.Select(InputColumn.Of))]),
        };
}
