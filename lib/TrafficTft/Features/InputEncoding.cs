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
    /// <summary>The holidays of training, which serve data that names none.</summary>
    public HolidayCalendar? Holidays { get; init; }

    /// <summary>The baseline that the standard inputs depart from, and that their forecasts are added to.</summary>
    public UsualTraffic? Usual { get; init; }

    /// <summary>Steps in a week, if training had enough weeks to learn from the weekday.</summary>
    public int? WeekSteps { get; init; }

    /// <summary>Each sensor's neighbours by the road links of training.</summary>
    public IReadOnlyDictionary<string, string[]> Linked { get; init; } = new Dictionary<string, string[]>();

    /// <summary>Each sensor's neighbours by correlation in training.</summary>
    public IReadOnlyDictionary<string, string[]> Correlated { get; init; } = new Dictionary<string, string[]>();

    public static InputEncoding Fit(InputSet set, TrafficData training, int history, int horizon)
    {
        bool softplus = set.IsThesis();
        BadInputException.ThrowUnless(
            !softplus || !training.Readings.Any(series => series.Observed().Any(value => value < 0)),
            "The thesis scales readings by the inverse of softplus, which takes no negative value, and the data has some. Use the model 'tft'."
        );
        var encoding = new InputEncoding(set, history, horizon, training.Times[0], TargetScale.Fit(training, softplus), []);
        if (set.IsStandard())
        {
            int week = training.Times.StepsPerWeek;
            encoding = encoding.WithUsualOf(training, forTraining: true) with
            {
                WeekSteps = training.Steps >= 3 * week ? week : null,
                Linked = Departures.Linked(training),
            };
            encoding = encoding with { Correlated = new Departures(training, encoding).Correlated() };
        }

        InputColumn[] columns = encoding.Derive(training);
        string? repeated = columns.CountBy(column => column.Name).FirstOrDefault(entry => entry.Value > 1).Key;
        BadInputException.ThrowUnless(
            repeated is null,
            $"The covariate '{repeated}' has the name of an input that the model derives itself. Rename it."
        );
        return encoding with
        {
            Columns = [.. columns.Select(column => ColumnEncoding.Fit(column, training.Sensors.Count, training.Steps))],
        };
    }

    public InputEncoding Without(IEnumerable<string> inputs) =>
        Set.IsStandard() ? this with { Columns = [.. Columns.ExceptBy(inputs, column => column.Name)] } : this;

    public InputLayout Layout() => new([.. Columns.Select(column => column.Variable())], History, Horizon);

    /// <summary>Scales any sensor that training did not see by its readings up to <paramref name="origin"/>.</summary>
    public InputEncoding WithSensorsOf(TrafficData data, int origin)
    {
        TrafficData past = data.Take(origin + 1);
        return this with { Target = Target.WithSensorsOf(past), Usual = Usual?.WithSensorsOf(past, data.Holidays ?? Holidays) };
    }

    /// <summary>Fits the usual readings of this data's sensors afresh, and keeps those of any others.</summary>
    public InputEncoding WithUsualOf(TrafficData data, bool forTraining)
    {
        if (!Set.IsStandard())
        {
            return this;
        }

        HolidayCalendar? holidays = data.Holidays ?? Holidays;
        var fitted = UsualTraffic.Fit(data, holidays, Usual?.KnowsHolidays ?? UsualTraffic.CanLearnHolidays(data), forTraining);
        return this with
        {
            Holidays = holidays,
            Usual = fitted with
            {
                BySensor = fitted.BySensor!.UnionBy(Usual?.BySensor ?? fitted.BySensor!, entry => entry.Key).ToDictionary(),
            },
        };
    }

    /// <summary>The usual readings as [sensors in ordinal order, weekday, slot], which a model file keeps out of its JSON.</summary>
    public IEnumerable<KeyValuePair<string, StoredTensor>> Tensors() =>
        Usual is { BySensor: { } profiles } usual
            ?
            [
                new(
                    StandardInputs.Usual,
                    new([profiles.Count, 7, usual.Slots], [.. SensorsInOrder().SelectMany(sensor => profiles[sensor])])
                ),
            ]
            : [];

    public InputEncoding WithTensors(IReadOnlyDictionary<string, StoredTensor> tensors) =>
        Usual is null ? this
        : tensors[StandardInputs.Usual] is var stored && stored.Shape.SequenceEqual([Target.BySensor.Count, 7, Usual.Slots])
            ? this with
            {
                Usual = Usual with { BySensor = SensorsInOrder().Zip(stored.Values.Chunk(7 * Usual.Slots)).ToDictionary() },
            }
        : throw new InvalidDataException("the usual readings do not match the sensors");

    /// <summary>A raw output of 1, in units of a departure: the typical departure, where that is what the network forecasts.</summary>
    public double OutputUnit() =>
        Usual is null ? 1 : Columns.First(column => column.Name == StandardInputs.Departure).Scale.Spread;

    /// <summary>The fitted inputs, in order, as read from this data.</summary>
    public InputColumn[] Read(TrafficData data)
    {
        Dictionary<string, InputColumn> derived = Derive(data)
            .DistinctBy(column => column.Name)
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
        return [.. Columns.Select(Find)];
    }

    /// <summary>The inputs that need no data, by name, for the given sensors of training.</summary>
    public Dictionary<string, InputColumn> FixedColumns(IReadOnlyList<string> sensors)
    {
        var placeholder = new TrafficData(
            TimeAxis.Regular(FirstTime, TimeSpan.FromHours(1), 1),
            sensors,
            [.. sensors.Select(_ => Series.Of([double.NaN]))]
        );
        return Derive(placeholder).Where(column => column.IsFixed).ToDictionary(column => column.Name);
    }

    private IEnumerable<string> SensorsInOrder() => Target.BySensor.Keys.Order(StringComparer.Ordinal);

    private InputColumn[] Derive(TrafficData data) =>
        Set switch
        {
            InputSet.Standard or InputSet.StandardWithTimeOfDay => [.. StandardInputs.Of(data, this)],
            InputSet.Thesis => [.. ThesisInputs.Of(data, this, ThesisInputs.Derive(data, data.Times.StepsSince(FirstTime)))],
            InputSet.Reading => [CommonInputs.Reading(data) with { FillsGaps = true }],
            InputSet.Engineered => [.. EngineeredInputs.Of(data, this)],
            InputSet.MaskedWithTime => [.. MaskedInputs.Of(data, this)],
            _ => [.. ThesisInputs.Of(data, this, data.Covariates.Select(InputColumn.Of))],
        };
}
