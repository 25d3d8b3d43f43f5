namespace TrafficTft;

/// <summary>An input as a network sees it: a real, or one of <paramref name="Classes"/> categories.</summary>
internal sealed record InputVariable(string Name, CovariateRole Role, int Classes = 0, bool IsAheadOnly = false)
{
    public bool IsCategorical => Classes > 0;
}

/// <summary>The inputs of one part of a window, in the order of their columns in a batch.</summary>
internal sealed record InputGroup(IReadOnlyList<InputVariable> Categoricals, IReadOnlyList<InputVariable> Reals)
{
    public int Count => Categoricals.Count + Reals.Count;

    /// <summary>Categoricals first, as selection weights are ordered.</summary>
    public IEnumerable<string> Names => Categoricals.Concat(Reals).Select(variable => variable.Name);
}

/// <summary>The shape of a network's inputs.</summary>
internal sealed class InputLayout(IReadOnlyList<InputVariable> variables, int history, int horizon)
{
    public IReadOnlyList<InputVariable> Variables { get; } = variables;

    public int History { get; } = history;

    public int Horizon { get; } = horizon;

    public InputGroup Static { get; } = Group(variables, CovariateRole.Static);

    public InputGroup Past { get; } =
        Group([.. variables.Where(variable => !variable.IsAheadOnly)], CovariateRole.Known, CovariateRole.Observed);

    /// <summary>The known inputs that the history has too come first.</summary>
    public InputGroup Future { get; } = Group([.. variables.OrderBy(variable => variable.IsAheadOnly)], CovariateRole.Known);

    private static InputGroup Group(IReadOnlyList<InputVariable> variables, params CovariateRole[] roles)
    {
        InputVariable[] members = [.. roles.SelectMany(role => variables.Where(variable => variable.Role == role))];
        return new(
            [.. members.Where(variable => variable.IsCategorical)],
            [.. members.Where(variable => !variable.IsCategorical)]
        );
    }
}
