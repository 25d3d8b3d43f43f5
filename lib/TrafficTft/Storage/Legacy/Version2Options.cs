namespace TrafficTft;

/// <summary>What a command meant to the release of format version 2, which had no pretrained network.</summary>
internal static class Version2Options
{
    public const string Blend = "blend";

    public static Forecaster ReadingOf(Forecaster model)
    {
        bool hasDefaultMembers = model is Ensemble && NamesOf(model).SequenceEqual(NamesOf(model.Defaults));
        return model is Tft tft
            ? tft with
            {
                Blend = false,
            }
            : model.WithParts([.. model.Parts.Where(part => !hasDefaultMembers || part is not Pretrained).Select(ReadingOf)]);
    }

    /// <summary>The recipe that a folder holds, if that release would have made it from the one asked for; otherwise the latter.</summary>
    public static Recipe Resuming(Recipe held, Recipe asked, string path) =>
        IsOld(held) && StoredFile.KeyOf(Recipe.Of(held.Build(path))) == StoredFile.KeyOf(Recipe.Of(ReadingOf(asked.Build(path))))
            ? held
            : asked;

    private static bool IsOld(Recipe recipe) =>
        (recipe is { Name: "tft" or "tft-thesis", IsCustom: false } && !recipe.Options.ContainsKey(Blend))
        || recipe.Members.Any(IsOld);

    private static IEnumerable<string> NamesOf(Forecaster model) => model.Parts.Select(part => part.Name);
}
