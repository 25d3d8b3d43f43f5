using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The part of a window that an input is selected for.</summary>
public enum InputPart
{
    /// <summary>What does not change over time.</summary>
    Static,

    /// <summary>The history, which the encoder reads.</summary>
    Past,

    /// <summary>The horizon, which the decoder reads.</summary>
    Future,
}

/// <summary>An input's mean selection weight. The weights of one part sum to 1.</summary>
/// <param name="Part">Where it was selected.</param>
/// <param name="Input">Its name.</param>
/// <param name="Weight">A mixing weight, not a measured effect on the error.</param>
public sealed record Importance(InputPart Part, string Input, double Weight);

/// <summary>A model's attention and selection weights, averaged over some windows.</summary>
public sealed class Explanation
{
    internal Explanation(string model, ForecastRequest request, int history, Block attention) =>
        (Model, Data, Origins, History, Attention, Windows) = (model, request.Data, request.Origins, history, attention, request.Sensors.Count * request.Origins.Count);

    /// <summary>The name of the model.</summary>
    public string Model { get; }

    /// <summary>The data that the windows came from.</summary>
    public TrafficData Data { get; }

    /// <summary>How many windows were averaged.</summary>
    public int Windows { get; }

    /// <summary>Every input's weight, the largest first within each part.</summary>
    public IReadOnlyList<Importance> Importances { get; internal init; } = [];

    /// <summary>
    /// The attention of the first forecast step, averaged over heads, by lag: item 0 is the origin, and item 1 the step before it.
    /// </summary>
    public IReadOnlyList<double> AttentionByLag => [.. Enumerable.Range(0, History).Select(lag => MeanAttention(0, History - 1 - lag))];

    internal IReadOnlyList<int> Origins { get; }

    internal int History { get; }

    /// <summary>[head, forecast step, position in the window]</summary>
    internal Block Attention { get; }

    /// <summary>For each input of the history, its weight at each origin's own step, averaged over the sensors.</summary>
    internal IReadOnlyDictionary<string, double[]> WeightsByOrigin { get; init; } = new Dictionary<string, double[]>();

    /// <summary>The columns part, input and weight.</summary>
    public DataFrame ToDataFrame() => Table.Of(Importances)
        .Column("part", importance => importance.Part.ToString().ToLowerInvariant())
        .Column("input", importance => importance.Input)
        .Column("weight", importance => importance.Weight)
        .ToDataFrame();

    internal double MeanAttention(int step, int position) => Enumerable.Range(0, Attention.Groups).Average(head => (double)Attention[head, step, position]);
}
