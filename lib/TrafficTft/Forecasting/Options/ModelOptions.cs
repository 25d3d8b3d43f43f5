using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace TrafficTft;

/// <summary>A forecaster's options as text, for the command line and the model file. They are its public settable numbers, flags and choices.</summary>
internal static class ModelOptions
{
    private const string Unset = "auto";

    /// <summary>Every option by its name in kebab case, so that a stored model does not depend on later defaults.</summary>
    public static SortedDictionary<string, string> Describe(Forecaster forecaster) =>
        new(
            Properties(forecaster).ToDictionary(NameOf, property => Text(Holder(property).GetValue(forecaster))),
            StringComparer.Ordinal
        );

    public static string Text(object? value) =>
        value is Enum
            ? NameOf(value.ToString()!)
            : Convert.ToString(value ?? Unset, CultureInfo.InvariantCulture)!.ToLowerInvariant();

    /// <summary>The option's own name and its type, or null if there is no such option.</summary>
    public static (string Name, Type Type)? Lookup(Forecaster forecaster, string option) =>
        Find(forecaster, option) is { } property
            ? (NameOf(property), Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType)
            : forecaster.Parts.Select(part => Lookup(part, option)).FirstOrDefault(found => found is not null);

    public static bool Has(Forecaster forecaster, string option) => Lookup(forecaster, option) is not null;

    /// <summary>The value as <see cref="Describe"/> would write it.</summary>
    /// <exception cref="BadInputException">There is no such option, or it takes no such value.</exception>
    public static string Canonical(Forecaster forecaster, string option, string text) =>
        Find(forecaster, option) is { } property
            ? Text(Parse(text.Trim(), property))
            : Canonical(
                forecaster.Parts.FirstOrDefault(part => Has(part, option)) ?? throw Unknown(forecaster, option),
                option,
                text
            );

    /// <summary>Names may be in any letter case, with or without hyphens or underscores.</summary>
    public static Forecaster Apply(Forecaster forecaster, IEnumerable<KeyValuePair<string, string>> options)
    {
        ILookup<bool, KeyValuePair<string, string>> byOwn = options.ToLookup(option =>
            Has(forecaster, option.Key) ? Find(forecaster, option.Key) is not null : throw Unknown(forecaster, option.Key)
        );
        Forecaster copy = forecaster.WithParts([
            .. forecaster.Parts.Select(part => Apply(part, byOwn[false].Where(option => Has(part, option.Key)))),
        ]) with
        { };
        foreach ((string name, string text) in byOwn[true])
        {
            PropertyInfo property = Find(copy, name)!;
            Holder(property).SetValue(copy, Parse(text.Trim(), property));
        }

        copy.Validate();
        return copy;
    }

    public static BadInputException Unknown(Forecaster forecaster, string name)
    {
        string[] names = [.. forecaster.Parts.Prepend(forecaster).SelectMany(model => Describe(model).Keys).Distinct()];
        return new(
            $"{forecaster.Name} has no option '{name}'. {(names.Length > 0 ? $"Its options are {string.Join(", ", names)}." : "It has none.")}"
        );
    }

    public static string NameOf(string property) => JsonNamingPolicy.KebabCaseLower.ConvertName(property);

    private static string NameOf(PropertyInfo property) => NameOf(property.Name);

    private static IEnumerable<PropertyInfo> Properties(Forecaster forecaster) =>
        forecaster
            .GetType()
            .GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.SetMethod is { IsPublic: true } && property.PropertyType.IsValueType);

    /// <summary>A released option whose type cannot say "auto" keeps its value in an internal twin that can.</summary>
    private static PropertyInfo Holder(PropertyInfo property) =>
        property.DeclaringType!.GetProperty($"Optional{property.Name}", BindingFlags.NonPublic | BindingFlags.Instance)
        ?? property;

    private static PropertyInfo? Find(Forecaster forecaster, string name) =>
        Properties(forecaster).FirstOrDefault(property => Matches(property.Name, name));

    private static bool Matches(string identifier, string text) =>
        identifier.Equals(string.Concat(text.Where(char.IsLetterOrDigit)), StringComparison.OrdinalIgnoreCase);

    private static object? Parse(string text, PropertyInfo property)
    {
        Type? optional = Nullable.GetUnderlyingType(Holder(property).PropertyType);
        Type type = optional ?? property.PropertyType;
        return optional is not null && text.Equals(Unset, StringComparison.OrdinalIgnoreCase) ? null
            : type == typeof(int) && int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int whole) ? whole
            : type == typeof(double) && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
                ? number
            : type == typeof(bool) && bool.TryParse(text, out bool flag) ? (object)flag
            : type.IsEnum && Enum.GetNames(type).FirstOrDefault(choice => Matches(choice, text)) is { } chosen
                ? Enum.Parse(type, chosen)
            : throw new BadInputException($"The option {NameOf(property)} takes {Expected(type)}, not '{text}'.");
    }

    private static string Expected(Type type) =>
        type == typeof(int) ? "a whole number"
        : type == typeof(bool) ? "true or false"
        : type.IsEnum ? $"one of {Words.List(Enum.GetNames(type).Select(NameOf))}"
        : "a number with a decimal point";
}
