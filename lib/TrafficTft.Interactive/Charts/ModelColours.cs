namespace TrafficTft.Interactive;

/// <summary>A model has one colour in every chart and page. Baselines are muted, so that the others stand out. Blue is kept for the readings.</summary>
internal static class ModelColours
{
    private static readonly Dictionary<string, string> ByName = new()
    {
        ["persistence"] = "#B5B5B5",
        ["seasonal-naive"] = "#B8A07E",
        ["profile"] = "#6B6B6B",
        ["sarima"] = "#8C6D31",
        ["tft"] = "#D55E00",
        ["tft-thesis"] = "#E69F00",
        ["pretrained"] = "#B5367A",
        ["stid"] = "#009E73",
        ["trees"] = "#CC79A7",
        ["ensemble"] = "#5D3A9B",
        ["lstm"] = "#882255",
        ["gru"] = "#44AA99",
        ["bilstm"] = "#999933",
        ["lstm-attention"] = "#AA4499",
        ["transformer"] = "#B8860B",
        ["autoformer"] = "#117733",
        ["mihdsan"] = "#CC3311",
        ["cnn-lstm"] = "#EE8866",
        ["am-lstm"] = "#661100",
        ["attn-conv-lstm"] = "#DDCC77",
    };

    private static readonly string[] Others = ["#EE3377", "#E6550D", "#A6761D", "#7B4173", "#637939"];

    /// <summary>Any other name, such as "tft (2)", gets a colour from its letters.</summary>
    public static string Of(string model) =>
        ByName.GetValueOrDefault(model) ?? Others[model.Sum(letter => letter) % Others.Length];

    /// <summary>The same, except that other names among <paramref name="all"/> do not share a colour while one is free.</summary>
    public static string Of(string model, IEnumerable<string> all)
    {
        List<string> taken = [];
        foreach (string name in all.Distinct().Where(name => !ByName.ContainsKey(name)).Order(StringComparer.Ordinal))
        {
            taken.Add(Others.Prepend(Of(name)).Except(taken).FirstOrDefault(Of(name)));
            if (name == model)
            {
                return taken[^1];
            }
        }

        return Of(model);
    }
}
