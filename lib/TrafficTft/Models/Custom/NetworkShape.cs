namespace TrafficTft;

/// <summary>The sizes of what a <see cref="CustomNetwork"/> reads and returns. The inputs depend on the data that it is fitted on.</summary>
public sealed class NetworkShape
{
    internal NetworkShape(InputLayout inputs, int outputs)
    {
        History = inputs.History;
        Horizon = inputs.Horizon;
        Outputs = outputs;
        Static = new(inputs.Static);
        Past = new(inputs.Past);
        Future = new(inputs.Future);
    }

    /// <summary>The steps that a window looks back, up to and including its origin.</summary>
    public int History { get; }

    /// <summary>The steps that it forecasts.</summary>
    public int Horizon { get; }

    /// <summary>The values for each step ahead: the 10%, 50% and 90% quantiles with the pinball loss, and one point with any other.</summary>
    public int Outputs { get; }

    /// <summary>The inputs that describe the sensor.</summary>
    public NetworkColumns Static { get; }

    /// <summary>The inputs for each step of the history.</summary>
    public NetworkColumns Past { get; }

    /// <summary>The inputs for each step of the horizon, all of which are known at the origin.</summary>
    public NetworkColumns Future { get; }
}

/// <summary>The inputs of one part of a window, in the order of the last axis of their tensors. Any of the lists may be empty.</summary>
public sealed class NetworkColumns
{
    internal NetworkColumns(InputGroup group)
    {
        Reals = [.. group.Reals.Select(input => input.Name)];
        Categoricals = [.. group.Categoricals.Select(input => input.Name)];
        Classes = [.. group.Categoricals.Select(input => input.Classes)];
    }

    /// <summary>The names of the inputs that are numbers.</summary>
    public IReadOnlyList<string> Reals { get; }

    /// <summary>The names of the inputs that are categories.</summary>
    public IReadOnlyList<string> Categoricals { get; }

    /// <summary>How many classes each of <see cref="Categoricals"/> has, and so how many rows its embedding needs.</summary>
    public IReadOnlyList<int> Classes { get; }
}
