namespace TrafficTft;

/// <summary>Which inputs a network is given.</summary>
internal enum InputSet
{
    /// <summary>The calendar, the readings and the data's covariates.</summary>
    Standard,

    /// <summary>The thesis's columns, derived from the times, the readings and the static covariates.</summary>
    Thesis,

    /// <summary>The thesis's columns, which the data already holds as covariates.</summary>
    ThesisAsGiven,
}

/// <summary>Everything that turns data into a network's inputs, fitted on the training period alone.</summary>
/// <param name="Set">Which inputs there are.</param>
/// <param name="History">Steps that a window looks back.</param>
/// <param name="Horizon">Steps that it forecasts.</param>
/// <param name="FirstTime">The time of the first training step.</param>
/// <param name="Target">The scale of each sensor's readings.</param>
/// <param name="Columns">The scale or classes of each input.</param>
internal sealed record InputEncoding(InputSet Set, int History, int Horizon, DateTime FirstTime, TargetScale Target, IReadOnlyList<ColumnEncoding> Columns)
{
    public static InputEncoding Fit(InputSet set, TrafficData training, int history, int horizon)
    {
        bool softplus = set != InputSet.Standard;
        BadInputException.ThrowUnless(
            !softplus || !training.Readings.Any(series => series.Observed().Any(value => value < 0)),
            "The thesis scales readings by the inverse of softplus, which takes no negative value, and the data has some. Use the model 'tft'.");
        var encoding = new InputEncoding(set, history, horizon, training.Times[0], TargetScale.Fit(training, softplus), []);
        InputColumn[] columns = encoding.Derive(training);
        string? repeated = columns.CountBy(column => column.Name).FirstOrDefault(entry => entry.Value > 1).Key;
        BadInputException.ThrowUnless(repeated is null, $"The covariate '{repeated}' has the name of an input that the model derives itself. Rename it.");
        return encoding with { Columns = [.. columns.Select(column => ColumnEncoding.Fit(column, training.Sensors.Count, training.Steps))] };
    }

    public InputLayout Layout() => new([.. Columns.Select(column => column.Variable)], History, Horizon);

    /// <summary>Scales any sensor that training did not see by its readings up to <paramref name="origin"/>.</summary>
    public InputEncoding WithSensorsOf(TrafficData data, int origin) => this with { Target = Target.WithSensorsOf(data.Take(origin + 1)) };

    /// <summary>The fitted inputs, in order, as read from this data.</summary>
    public InputColumn[] Read(TrafficData data)
    {
        Dictionary<string, InputColumn> derived = Derive(data).DistinctBy(column => column.Name).ToDictionary(column => column.Name);
        return [.. Columns.Select(column => derived.GetValueOrDefault(column.Name) is { } found && (found.Categories is null) == (column.Classes is null)
            ? found
            : throw new BadInputException(
                $"The model was trained with the input '{column.Name}', holding {(column.Classes is null ? "numbers" : "categories")}. The data lacks it: give the same columns as in training."))];
    }

    /// <summary>The inputs that need no data, by name, for the given sensors of training.</summary>
    public Dictionary<string, InputColumn> FixedColumns(IReadOnlyList<string> sensors)
    {
        var placeholder = new TrafficData(TimeAxis.Regular(FirstTime, TimeSpan.FromHours(1), 1), sensors, [.. sensors.Select(_ => Series.Of([double.NaN]))]);
        return Derive(placeholder).Where(column => column.IsFixed).ToDictionary(column => column.Name);
    }

    private InputColumn[] Derive(TrafficData data) => Set switch
    {
        InputSet.Standard => [.. StandardInputs.Of(data, this)],
        InputSet.Thesis => [.. ThesisInputs.Of(data, this, ThesisInputs.Derive(data, data.Times.StepsSince(FirstTime)))],
        _ => [.. ThesisInputs.Of(data, this, data.Covariates.Select(InputColumn.Of))],
    };
}
