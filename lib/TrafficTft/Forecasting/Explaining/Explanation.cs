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

/// <summary>An input's weight in a model's forecasts. In an <see cref="Explanation"/>, the weights of one part sum to 1.</summary>
/// <param name="Part">Where it was selected.</param>
/// <param name="Input">Its name.</param>
/// <param name="Weight">A TFT's mean selection weight (which the horizon's numbers share out by their effects, where a step head reads them), another network's share of |gradient times input|, or the rise in error under permutation.</param>
public sealed record Importance(InputPart Part, string Input, double Weight);

/// <summary>How much one sensor's forecasts listen to another sensor.</summary>
/// <param name="Sensor">The sensor that is forecast.</param>
/// <param name="Other">The one that it reads.</param>
/// <param name="Weight">The mean attention. One sensor's weights sum to at most 1.</param>
public sealed record SensorWeight(string Sensor, string Other, double Weight);

/// <summary>A model's attention and the weights of its inputs, averaged over some windows.</summary>
public sealed class Explanation
{
    internal Explanation(string model, ForecastRequest request, int history, AttentionTally attention)
    {
        (Model, Data, Origins, History, Windows) = (
            model,
            request.Data,
            request.Origins,
            history,
            request.Sensors.Count * request.Origins.Count
        );
        (Attention, EntropyByHead, EntropyByWindow) = (attention.Mean, attention.EntropyByHead, attention.EntropyByWindow);
    }

    /// <summary>The name of the model.</summary>
    public string Model { get; }

    /// <summary>The data that the windows came from.</summary>
    public TrafficData Data { get; }

    /// <summary>Readings that were set aside, and doubts about the data's clock.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal set; } = [];

    /// <summary>How many windows were averaged.</summary>
    public int Windows { get; }

    /// <summary>Every input's weight, the largest first within each part.</summary>
    public IReadOnlyList<Importance> Importances { get; internal init; } = [];

    /// <summary>Whom each sensor listens to, the largest weight first; empty unless the model has attention across sensors.</summary>
    public IReadOnlyList<SensorWeight> ListensTo { get; internal init; } = [];

    /// <summary>The mean of <see cref="AttentionByHead"/> over the heads; empty if the network has no attention.</summary>
    public IReadOnlyList<double> AttentionByLag =>
        AttentionByHead is [_, ..] heads ? [.. Enumerable.Range(0, History).Select(lag => heads.Average(head => head[lag]))] : [];

    /// <summary>
    /// Each head's attention by lag: item 0 is the origin, and item 1 the step before it. For a TFT it is that of the first forecast
    /// step, and otherwise the mean over all queries. The heads of several blocks follow each other.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<double>> AttentionByHead =>
        [
            .. Enumerable
                .Range(0, Attention.Groups)
                .Select(head =>
                    Enumerable
                        .Range(0, History)
                        .Select(lag =>
                            Enumerable
                                .Range(0, IsSelection ? 1 : Attention.Rows)
                                .Average(query => (double)Attention[head, query, History - 1 - lag])
                        )
                        .ToArray()
                ),
        ];

    /// <summary>Each head's mean entropy, -sum of a ln a over a query's weights. Even attention over n steps has ln n, and a TFT's queries
    /// see the history and the decoder's earlier positions.</summary>
    public IReadOnlyList<double> EntropyByHead { get; }

    /// <summary>The same averaged over the heads, for each window, by sensor and then origin.</summary>
    public IReadOnlyList<double> EntropyByWindow { get; }

    /// <summary>Takes one of the model's forecasts apart, for the top of its page.</summary>
    internal Func<ForecastParts>? TakeApart { get; set; }

    /// <summary>The entropy of attention that is spread evenly over every position that each query can see.</summary>
    internal double MostEntropy =>
        Enumerable.Range(0, Attention.Rows).Average(query => Math.Log(IsSelection ? History + query : Attention.Columns));

    /// <summary>Whether it is a TFT's, whose inputs have selection weights and whose queries are the forecast steps.</summary>
    internal bool IsSelection { get; init; } = true;

    internal IReadOnlyList<int> Origins { get; }

    internal int History { get; }

    /// <summary>For a TFT, the step ahead that each query stands for, from 1.</summary>
    internal IReadOnlyList<int> DecoderSteps { get; init; } = [];

    /// <summary>[head, query, position in the window]</summary>
    internal Block Attention { get; }

    /// <summary>For each input of the history, its weight at each origin's own step, averaged over the sensors.</summary>
    internal IReadOnlyDictionary<string, double[]> WeightsByOrigin { get; init; } = new Dictionary<string, double[]>();

    /// <summary>The columns part, input and weight.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Importances)
            .Column("part", importance => importance.Part.ToString().ToLowerInvariant())
            .Column("input", importance => importance.Input)
            .Column("weight", importance => importance.Weight)
            .ToDataFrame();

    internal double MeanAttention(int step, int position) =>
        Enumerable.Range(0, Attention.Groups).Average(head => (double)Attention[head, step, position]);
}
