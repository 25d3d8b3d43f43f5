namespace TrafficTft;

/// <summary>The options that a study varies, and over what. Each method returns a larger space. Options are named as on the command line.</summary>
public sealed record SearchSpace
{
    internal IReadOnlyList<Dimension> Dimensions { get; init; } = [];

    /// <summary>Whole trials, if the space is a listed grid.</summary>
    internal IReadOnlyList<IReadOnlyDictionary<string, string>> Listed { get; init; } = [];

    internal IEnumerable<string> Options =>
        Dimensions.Select(dimension => dimension.Option).Concat(Listed.SelectMany(trial => trial.Keys)).Distinct();

    /// <summary>One of some values, which have no order.</summary>
    public SearchSpace Choice(string option, params IEnumerable<object?> values)
    {
        ArgumentNullException.ThrowIfNull(option);
        ArgumentNullException.ThrowIfNull(values);
        return Add(new(option, DimensionKind.Choice, 0, 0, 1, [.. values.Select(ModelOptions.Text)]));
    }

    /// <summary>A whole number from <paramref name="low"/> to <paramref name="high"/>, both included, in steps.</summary>
    public SearchSpace Integers(string option, int low, int high, int step = 1)
    {
        ArgumentNullException.ThrowIfNull(option);
        return Add(new(option, DimensionKind.Integer, low, high, step, []));
    }

    /// <summary>Any number in a range.</summary>
    public SearchSpace Uniform(string option, double low, double high)
    {
        ArgumentNullException.ThrowIfNull(option);
        return Add(new(option, DimensionKind.Uniform, low, high, 1, []));
    }

    /// <summary>Any number in a range above zero, with each decade as likely as the next.</summary>
    public SearchSpace LogUniform(string option, double low, double high)
    {
        ArgumentNullException.ThrowIfNull(option);
        return Add(new(option, DimensionKind.LogUniform, low, high, 1, []));
    }

    /// <summary>Adds one whole trial to a listed grid. Options that it leaves out keep the model's values.</summary>
    public SearchSpace Trial(params IEnumerable<(string Option, object? Value)> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        (string Option, object? Value)[] given = [.. values];
        BadInputException.ThrowUnless(Dimensions.Count == 0, Mixed);
        BadInputException.ThrowUnless(
            given.DistinctBy(value => value.Option).Count() == given.Length,
            "A listed trial gives one option twice. Keep one of the values."
        );
        return this with
        {
            Listed = [.. Listed, given.ToDictionary(value => value.Option, value => ModelOptions.Text(value.Value))],
        };
    }

    /// <summary>Each option with its range.</summary>
    public override string ToString() =>
        Listed.Count > 0
            ? string.Join("; ", Listed.Select(trial => string.Join(' ', trial.Select(value => $"{value.Key}={value.Value}"))))
            : string.Join("; ", Dimensions);

    /// <summary>The space with the model's own spelling of each option and value.</summary>
    /// <exception cref="BadInputException">The model lacks an option, or the option takes another kind of value.</exception>
    internal SearchSpace Checked(Forecaster model)
    {
        (string Name, Type Type) Find(string option) =>
            ModelOptions.Lookup(model, option) ?? throw ModelOptions.Unknown(model, option);
        Dimension Check(Dimension dimension)
        {
            (string name, Type type) = Find(dimension.Option);
            BadInputException.ThrowUnless(
                dimension.Kind == DimensionKind.Choice
                    || type == typeof(double)
                    || (type == typeof(int) && dimension.Kind == DimensionKind.Integer),
                $"The space gives {dimension}, which that option cannot take. Give it {(type == typeof(int) ? "a range of integers, or " : "")}a list of choices."
            );
            return dimension with
            {
                Option = name,
                Values = [.. dimension.Values.Select(value => ModelOptions.Canonical(model, name, value)).Distinct()],
            };
        }

        BadInputException.ThrowUnless(
            Options.Any(),
            $"There is no option of {model.Name} to search. Choose a model that has options, or give a search space."
        );
        BadInputException.ThrowUnless(
            Options.All(option => Find(option).Name != "seed"),
            "The seed is not an option to search. Use repeats to average over seeds."
        );
        SearchSpace space = Dimensions.Select(Check).Aggregate(new SearchSpace(), (smaller, dimension) => smaller.Add(dimension));
        return Listed.Aggregate(space, (smaller, trial) =>
            smaller.Trial(
                trial.Select(value => (Find(value.Key).Name, (object?)ModelOptions.Canonical(model, value.Key, value.Value)))
            )
        );
    }

    private static string Mixed => "A space lists whole trials or gives ranges, and this one does both. Keep one of the two.";

    private SearchSpace Add(Dimension dimension)
    {
        BadInputException.ThrowUnless(Listed.Count == 0, Mixed);
        BadInputException.ThrowUnless(
            !Options.Contains(dimension.Option),
            $"The space has the option '{dimension.Option}' twice."
        );
        BadInputException.ThrowUnless(
            dimension.IsValid(),
            $"The space gives {dimension}. A list needs a value, a range runs from low to high with a step of at least 1, and a logarithmic one starts above 0."
        );
        return this with { Dimensions = [.. Dimensions, dimension] };
    }
}
