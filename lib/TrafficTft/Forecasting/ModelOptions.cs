using System.Globalization;
using System.Reflection;
using System.Text.Json;

namespace TrafficTft;

/// <summary>A forecaster's options as text, for the command line and the model file. They are its public settable numbers and flags.</summary>
internal static class ModelOptions
{
    private const string Unset = "auto";

    /// <summary>Every option by its name in kebab case, so that a stored model does not depend on later defaults.</summary>
    public static SortedDictionary<string, string> Describe(Forecaster forecaster) => new(
        Properties(forecaster).ToDictionary(NameOf, property => Convert.ToString(property.GetValue(forecaster) ?? Unset, CultureInfo.InvariantCulture)!.ToLowerInvariant()),
        StringComparer.Ordinal);

    public static bool Has(Forecaster forecaster, string option) => Find(forecaster, option) is not null;

    /// <summary>Names may be in any letter case, with or without hyphens or underscores.</summary>
    public static Forecaster Apply(Forecaster forecaster, IEnumerable<KeyValuePair<string, string>> options)
    {
        Forecaster copy = forecaster with { };
        foreach ((string name, string text) in options)
        {
            PropertyInfo property = Find(copy, name) ?? throw Unknown(copy, name);
            property.SetValue(copy, Parse(text.Trim(), property));
        }

        copy.Validate();
        return copy;
    }

    public static BadInputException Unknown(Forecaster forecaster, string name) => new(
        $"{forecaster.Name} has no option '{name}'. {(Describe(forecaster).Keys is { Count: > 0 } names ? $"Its options are {string.Join(", ", names)}." : "It has none.")}");

    public static string NameOf(string property) => JsonNamingPolicy.KebabCaseLower.ConvertName(property);

    private static string NameOf(PropertyInfo property) => NameOf(property.Name);

    private static IEnumerable<PropertyInfo> Properties(Forecaster forecaster) =>
        forecaster.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance).Where(property => property.SetMethod is { IsPublic: true } && property.PropertyType.IsValueType);

    private static PropertyInfo? Find(Forecaster forecaster, string name) =>
        Properties(forecaster).FirstOrDefault(property => property.Name.Equals(string.Concat(name.Where(char.IsLetterOrDigit)), StringComparison.OrdinalIgnoreCase));

    private static object? Parse(string text, PropertyInfo property)
    {
        Type? optional = Nullable.GetUnderlyingType(property.PropertyType);
        Type type = optional ?? property.PropertyType;
        return optional is not null && text.Equals(Unset, StringComparison.OrdinalIgnoreCase) ? null
            : type == typeof(int) && int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int whole) ? whole
            : type == typeof(double) && double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : type == typeof(bool) && bool.TryParse(text, out bool flag) ? (object)flag
            : throw new BadInputException(
                $"The option {NameOf(property)} takes {(type == typeof(int) ? "a whole number" : type == typeof(bool) ? "true or false" : "a number with a decimal point")}, not '{text}'.");
    }
}
