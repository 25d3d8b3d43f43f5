using System.Collections;
using System.Reflection;
using System.Runtime.CompilerServices;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Finds the faults in how a user's module is put together that TorchSharp would pass over in silence.</summary>
internal static class ModuleParts
{
    private const BindingFlags OwnFields =
        BindingFlags.DeclaredOnly | BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic;

    /// <summary>Every layer that a user's Build has returned.</summary>
    private static readonly ConditionalWeakTable<nn.Module, object?> Built = [];

    /// <summary>Two fits that shared a layer would overwrite each other's weights.</summary>
    public static void RequireNew(nn.Module module, string model) =>
        BadInputException.ThrowUnless(
            module.modules().Append(module).Distinct().All(layer => Built.TryAdd(layer, null)),
            $"Build of the model {model} returned a module or a layer that it had returned before. Make new ones in each call."
        );

    /// <summary>A layer that is not registered is never trained, saved, or switched to evaluation.</summary>
    public static void RequireRegistered(nn.Module module, string model)
    {
        var registered = new HashSet<object>(
            [module, .. module.modules(), .. module.parameters()],
            ReferenceEqualityComparer.Instance
        );
        var visited = new HashSet<object>(ReferenceEqualityComparer.Instance);
        void Visit(object? part, string field)
        {
            if (part is null || !visited.Add(part))
            {
                return;
            }

            BadInputException.ThrowUnless(
                part is not (nn.Module or Parameter) || registered.Contains(part),
                $"The module of {model} has not registered '{field}', so it would not be trained. "
                    + "Call RegisterComponents() at the end of the constructor, and keep a list of layers in a ModuleList."
            );
            foreach (object? item in ItemsOf(part))
            {
                Visit(item, field);
            }

            foreach (FieldInfo inner in UserFieldsOf(part.GetType()))
            {
                Visit(inner.GetValue(part), inner.Name);
            }
        }

        Visit(module, module.GetName());
    }

    private static IEnumerable ItemsOf(object part) =>
        part switch
        {
            IEnumerable<nn.Module> layers => layers,
            nn.Module module => module.children(),
            IDictionary dictionary => dictionary.Values,
            ITuple tuple => Enumerable.Range(0, tuple.Length).Select(index => tuple[index]),
            ICollection collection and not IEnumerable<float> and not IEnumerable<double> => collection,
            _ => Array.Empty<object>(),
        };

    private static IEnumerable<FieldInfo> UserFieldsOf(Type type) =>
        type.Assembly == typeof(Tensor).Assembly || type.Namespace?.Split('.')[0] is "System" or "Microsoft" || type.IsPointer
            ? []
            : type.GetFields(OwnFields).Concat(UserFieldsOf(type.BaseType!));
}
