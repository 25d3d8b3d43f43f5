using System.Reflection;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>The rules that both kinds of custom model obey, and the wording of their faults.</summary>
internal static partial class CustomModel
{
    private const BindingFlags OwnFields =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <exception cref="BadInputException">The name cannot be used, or the record holds something that a file would lose.</exception>
    public static void Validate(Forecaster model)
    {
        BadInputException.ThrowUnless(
            model.Name is not null && WellFormedName().IsMatch(model.Name),
            $"The record {model.GetType().Name} has the name '{model.Name}'. Give it one of small letters, digits and hyphens, such as 'my-model'."
        );
        BadInputException.ThrowUnless(
            Forecasters.All.All(builtIn => builtIn.Name != model.Name),
            $"The record {model.GetType().Name} has the name '{model.Name}', which a built-in model has. Give it another."
        );
        for (Type type = model.GetType(); type.Assembly != typeof(Forecaster).Assembly; type = type.BaseType!)
        {
            foreach (FieldInfo field in type.GetFields(OwnFields))
            {
                RequireOption(model, field);
            }
        }
    }

    /// <summary>A positional record has no constructor without arguments, and so no defaults to tell its options from.</summary>
    public static Forecaster DefaultsOf(Forecaster model) =>
        model.GetType().GetConstructor(Type.EmptyTypes)?.Invoke(null) as Forecaster ?? model;

    /// <summary>Calls a user's code. What it throws is reported with the model's name and <paramref name="occasion"/>.</summary>
    public static TResult Call<TResult>(Forecaster model, Func<string> occasion, Func<TResult> code)
    {
        try
        {
            return code();
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            // libtorch follows its message with a native stack trace, which the inner exception keeps.
            string cause = error.Message.Split('\n')[0].Trim();
            throw new BadInputException($"The model {model.Name} threw {error.GetType().Name} {occasion()}: {cause}", error);
        }
    }

    // Anything else would be lost on saving, and fits that run side by side could pass the future to each other through it.
    private static void RequireOption(Forecaster model, FieldInfo field)
    {
        // The compiler calls a property's field <Property>k__BackingField.
        string name = field.Name.TrimStart('<').Split('>')[0];
        PropertyInfo? property = field.DeclaringType!.GetProperty(name, OwnFields);
        Type type = Nullable.GetUnderlyingType(field.FieldType) ?? field.FieldType;
        bool isStorable = type == typeof(int) || type == typeof(double) || type == typeof(bool) || type.IsEnum;
        bool isOption = isStorable && property?.SetMethod is { IsPublic: true };
        BadInputException.ThrowUnless(
            field.IsInitOnly && (isOption || name == nameof(Forecaster.Name)),
            $"The model {model.Name} holds '{name}', which is not an option. An option is a public int, double, bool or enum property with get and init. "
                + $"Make anything else a constant, or {(model is CustomNetwork ? "a part of the module" : "return it from Learn")}."
        );
    }

    [GeneratedRegex(@"\A[a-z][a-z0-9-]*\z")]
    private static partial Regex WellFormedName();
}
