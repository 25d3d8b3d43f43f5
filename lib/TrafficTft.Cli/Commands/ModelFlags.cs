using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The flags that choose a model and its options.</summary>
internal static class ModelFlags
{
    private static readonly Option<string[]> Set = new("--set")
    {
        Description = "Sets an option of the model. Repeatable.",
        HelpName = "option=value",
    };

    public static Option<int?> Seed { get; } =
        new("--seed") { Description = "Fixes the random numbers; 1 by default.", HelpName = "N" };

    public static Option<string> Weights { get; } =
        new("--weights")
        {
            Description = "Weights that pretrain wrote, in place of those that come with the tool.",
            HelpName = "FILE",
        };

    public static Argument<string> File { get; } = new("MODEL") { Description = "A model file that train wrote." };

    public static Command WithModelOptions(this Command command)
    {
        Array.ForEach<Option>([Set, Seed, Weights, CommandLine.Device, CommandLine.Quick, CommandLine.KeepSuspect], command.Add);
        return command;
    }

    /// <summary>For a command that takes the pretrained model in place of MODEL.</summary>
    public static Command WithoutModelFile(this Command command)
    {
        Array.ForEach(ReadyModel.Flags, command.Add);
        return command;
    }

    public static IReadOnlyCollection<string> OptionsSet(ParseResult parsed) =>
        Assignments.Parse(parsed.GetValue(Set), Set.Name).Keys;

    /// <summary>Each option goes to the models that have it, and one that none has is an error.</summary>
    public static Forecaster[] Configure(ParseResult parsed, params Forecaster[] models)
    {
        Dictionary<string, string> options = Assignments.Parse(parsed.GetValue(Set), Set.Name);
        if (models.OfType<Ensemble>().Any() && options.Remove("members", out string? names))
        {
            models =
            [
                .. models.Select(model =>
                    model is Ensemble ensemble
                        ? ensemble with
                        {
                            Members = [.. names.Split(',').Select(Forecasters.Named)],
                        }
                        : model
                ),
            ];
        }

        if (options.Keys.FirstOrDefault(option => !models.Any(model => ModelOptions.Has(model, option))) is { } unknown)
        {
            throw ModelOptions.Unknown(models.MaxBy(model => ModelOptions.Describe(model).Count)!, unknown);
        }

        if (parsed.GetValue(Weights) is { } file)
        {
            PretrainedWeights weights = PretrainedWeights.Load(file);
            models = [.. models.Select(model => model.WithWeights(weights))];
            BadInputException.ThrowUnless(
                models.Any(model => model.HasOwnWeights),
                $"--weights is for the pretrained network, which {Words.List(models.Select(model => model.Name))} does not use. Leave it out."
            );
        }

        if (parsed.GetValue(Seed) is { } seed)
        {
            options["seed"] = $"{seed}";
        }

        return
        [
            .. models.Select(model =>
                ModelOptions.Apply(
                    parsed.GetValue(CommandLine.Quick) ? model.Quick() : model,
                    options.Where(option => ModelOptions.Has(model, option.Key))
                )
            ),
        ];
    }

    /// <summary>The model that the argument MODEL names.</summary>
    public static TrainedModel Load(ParseResult parsed)
    {
        string path = parsed.GetRequiredValue(File);
        try
        {
            return ModelFile.Load(path);
        }
        catch (BadInputException)
            when (!IsModel(path)
                && parsed.GetResult(DataFlags.Data)?.Tokens.FirstOrDefault(token => IsModel(token.Value)) is { } model
            )
        {
            throw new BadInputException(
                $"The model comes first, and then the data: traffic-tft {parsed.CommandResult.Command.Name} {model.Value} {path} ..."
            );
        }
    }

    public static bool IsModel(string path)
    {
        try
        {
            // Reading the start of a pipe would take it from the data.
            return !AtomicFile.MayBeSpecial(path) && StoredFile.HasItsForm(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return false;
        }
    }
}
