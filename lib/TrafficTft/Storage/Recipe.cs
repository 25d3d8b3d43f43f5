namespace TrafficTft;

/// <summary>A forecaster as files hold it: its name, every option, and the models inside it.</summary>
internal sealed record Recipe(string Name, SortedDictionary<string, string> Options, IReadOnlyList<Recipe> Members)
{
    /// <summary>The format version whose inputs and defaults lie under these options. Files of version 1 do not say.</summary>
    public int Version { get; init; } = 1;

    public static Recipe Of(Forecaster model) =>
        new(model.Name, ModelOptions.Describe(model), [.. model.Parts.Select(Of)]) { Version = model.IsVersion1 ? 1 : 2 };

    public Forecaster Build(string path)
    {
        Forecaster model = Forecasters.All.FirstOrDefault(known => known.Name == Name)
            ?? throw new BadInputException(
                $"{path} holds a model '{Name}', which this version does not have. Update TrafficTft to open it."
            );
        model = Version == 1 ? model.Version1Defaults : model;
        return ModelOptions.Apply(model.WithParts([.. Members.Select(member => member.Build(path))]), Options);
    }
}
