using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>Every model by its name, with its default options.</summary>
public static class Forecasters
{
    private static readonly ConcurrentDictionary<string, Forecaster> Registered = new(StringComparer.Ordinal);

    /// <summary>The built-in models, with the baselines first.</summary>
    public static IReadOnlyList<Forecaster> All { get; } =
    [
        new Persistence(),
        new SeasonalNaive(),
        new Profile(),
        new Sarima(),
        new Pretrained(),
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

    /// <summary>The model that the command line calls <paramref name="name"/>, or the one that was registered under that name.</summary>
    /// <exception cref="BadInputException">There is none; the message lists the names.</exception>
    public static Forecaster Named(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        Forecaster[] known = [.. All, .. Registered.Values.OrderBy(model => model.Name, StringComparer.Ordinal)];
        return known.FirstOrDefault(model => model.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
            ?? throw new BadInputException(
                $"There is no model '{name}'. The models are {string.Join(", ", known.Select(model => model.Name))}."
            );
    }

    /// <summary>
    /// Makes a model of your own known to this process by its name, so that its files can be loaded and its options tuned. A file's
    /// options replace those of <paramref name="model"/>. Registering a name again replaces the earlier model, and leaves those that
    /// were loaded with it as they are.
    /// </summary>
    /// <param name="model">A <see cref="CustomForecaster"/> or a <see cref="CustomNetwork"/>.</param>
    /// <exception cref="BadInputException">It has a built-in model's name, or holds something that is not an option.</exception>
    public static void Register(Forecaster model)
    {
        ArgumentNullException.ThrowIfNull(model);
        BadInputException.ThrowUnless(model.IsCustom, $"{model.Name} is built in, and needs no registering.");
        model.Validate();
        Registered[model.Name] = model;
    }

    internal static Forecaster? RegisteredAs(string name) => Registered.GetValueOrDefault(name);
}
