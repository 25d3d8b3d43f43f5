using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The flags that choose a model and its options.</summary>
internal static class ModelFlags
{
    private static readonly Option<string[]> Set = new("--set") { Description = "Sets an option of the model. Repeatable.", HelpName = "option=value" };
    private static readonly Option<int?> Seed = new("--seed") { Description = "Fixes a network's random numbers; 1 by default.", HelpName = "N" };

    public static Argument<string> File { get; } = new("MODEL") { Description = "A model file that train wrote." };

    public static Command WithModelOptions(this Command command)
    {
        Array.ForEach<Option>([Set, Seed, CommandLine.Device, CommandLine.Quick], command.Add);
        return command;
    }

    public static bool SetsOptions(ParseResult parsed) => parsed.GetValue(Set) is { Length: > 0 };

    /// <summary>Each option goes to the models that have it, and one that none has is an error.</summary>
    public static Forecaster[] Configure(ParseResult parsed, params Forecaster[] models)
    {
        Dictionary<string, string> options = Assignments.Parse(parsed.GetValue(Set), Set.Name);
        if (models.OfType<Ensemble>().Any() && options.Remove("members", out string? names))
        {
            models = [.. models.Select(model => model is Ensemble ensemble ? ensemble with { Members = [.. names.Split(',').Select(Forecasters.Named)] } : model)];
        }

        Forecaster[] all = [.. models, .. models.OfType<Ensemble>().SelectMany(ensemble => ensemble.Members)];
        if (options.Keys.FirstOrDefault(option => !all.Any(model => ModelOptions.Has(model, option))) is { } unknown)
        {
            throw ModelOptions.Unknown(all.MaxBy(model => ModelOptions.Describe(model).Count)!, unknown);
        }

        if (parsed.GetValue(Seed) is { } seed)
        {
            options["seed"] = $"{seed}";
        }

        // An option that an ensemble lacks goes to its members.
        static Forecaster Apply(Forecaster model, ILookup<bool, KeyValuePair<string, string>> byOwn) => ModelOptions.Apply(
            model is Ensemble ensemble ? ensemble with { Members = [.. ensemble.Members.Select(member => Apply(member, Split(member, byOwn[false])))] } : model, byOwn[true]);
        return [.. models.Select(model => Apply(parsed.GetValue(CommandLine.Quick) ? model.Quick() : model, Split(model, options)))];
    }

    private static ILookup<bool, KeyValuePair<string, string>> Split(Forecaster model, IEnumerable<KeyValuePair<string, string>> options) =>
        options.ToLookup(option => ModelOptions.Has(model, option.Key));
}
