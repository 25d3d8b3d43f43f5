using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>A forecaster as files hold it: its name, every option, and the models inside it.</summary>
internal sealed record Recipe(string Name, SortedDictionary<string, string> Options, IReadOnlyList<Recipe> Members)
{
    /// <summary>The format version whose inputs and defaults lie under these options. Files of version 1 do not say.</summary>
    public int Version { get; init; } = 1;

    /// <summary>Whether the name is one that a program registers. It is then never taken for a built-in model's.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsCustom { get; init; }

    public static Recipe Of(Forecaster model) =>
        new(model.Name, ModelOptions.Describe(model), [.. model.Parts.Select(Of)])
        {
            Version = Version1Options.Made(model) ? 1 : 2,
            IsCustom = model.IsCustom,
        };

    public Forecaster Build(string path)
    {
        Forecaster model = IsCustom ? Registered(path) : BuiltIn(path);
        return ModelOptions.Apply(model.WithParts([.. Members.Select(member => member.Build(path))]), Options);
    }

    private Forecaster BuiltIn(string path)
    {
        Forecaster model = Forecasters.All.FirstOrDefault(known => known.Name == Name)
            ?? throw new BadInputException(
                $"{path} holds a model '{Name}', which this version does not have. Update TrafficTft to open it."
            );
        return Version == 1 ? Version1Options.DefaultsOf(model) : Version2Options.ReadingOf(model);
    }

    private Forecaster Registered(string path)
    {
        Forecaster model = Forecasters.RegisteredAs(Name)
            ?? throw new BadInputException(
                $"{path} holds the custom model '{Name}', whose code is not in the file, so the traffic-tft commands cannot open it. "
                    + "Open it in a program or notebook that defines that model, and pass the model to Forecasters.Register first."
            );
        string? lost = Options.Keys.FirstOrDefault(option => !ModelOptions.Has(model, option));
        BadInputException.ThrowUnless(
            lost is null,
            $"{path} was saved with the option {lost}, which the registered model {Name} lacks. "
                + "Register the code that it was trained with, or train it again."
        );
        return model;
    }
}
