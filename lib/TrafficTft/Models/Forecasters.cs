namespace TrafficTft;

/// <summary>Every model by its name, with its default options.</summary>
public static class Forecasters
{
    /// <summary>The baselines first.</summary>
    public static IReadOnlyList<Forecaster> All { get; } =
    [
        new Persistence(),
        new SeasonalNaive(),
        new Profile(),
        new Sarima(),
        new Tft(),
        Tft.Thesis,
        new Stid(),
        new Trees(),
        new Ensemble(),
        new Lstm(),
        new Gru(),
        new BiLstm(),
        new LstmAttention(),
        new Transformer(),
        new Autoformer(),
        new Mihdsan(),
        new CnnLstm(),
        new AmLstm(),
        new AttnConvLstm(),
    ];

    internal static IEnumerable<Forecaster> Baselines => All.Take(3);

    /// <summary>The model that the command line calls <paramref name="name"/>.</summary>
    /// <exception cref="BadInputException">There is none; the message lists the names.</exception>
    public static Forecaster Named(string name) =>
        All.FirstOrDefault(model => model.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new BadInputException(
            $"There is no model '{name}'. The models are {string.Join(", ", All.Select(model => model.Name))}."
        );
}
