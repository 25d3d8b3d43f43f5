using System.Reflection;
using System.Runtime.CompilerServices;

namespace TrafficTft.Tests;

public sealed class NullArgumentTests
{
    /// <summary>Each method is called on a blank instance, so one that touches anything before its checks fails too.</summary>
    [Fact]
    public void Every_public_method_names_the_null_that_it_is_given()
    {
        var nullability = new NullabilityInfoContext();
        bool IsRequired(ParameterInfo parameter) =>
            parameter is { ParameterType: { IsValueType: false, IsByRef: false } }
            && nullability.Create(parameter).WriteState == NullabilityState.NotNull;

        Type[] types = typeof(TrafficData).Assembly.GetExportedTypes();
        (MethodInfo Method, Type Owner)[] methods =
        [
            .. from type in types
            from method in type.GetMethods(
                BindingFlags.Public | BindingFlags.Instance | BindingFlags.Static | BindingFlags.DeclaredOnly
            )
            where
                method is { IsSpecialName: false, IsAbstract: false, ContainsGenericParameters: false }
                && method.GetBaseDefinition() == method
            where method.GetParameters().Any(IsRequired) && !typeof(Delegate).IsAssignableFrom(type)
            select (method, method.IsStatic ? type : types.First(other => !other.IsAbstract && type.IsAssignableFrom(other))),
        ];
        bool Refuses(MethodInfo method, Type owner)
        {
            object? instance = method.IsStatic ? null : RuntimeHelpers.GetUninitializedObject(owner);
            Exception? error = Record.Exception(() => method.Invoke(instance, new object?[method.GetParameters().Length]));
            return error?.InnerException is ArgumentNullException refusal
                && refusal.ParamName == method.GetParameters().First(IsRequired).Name;
        }

        Assert.InRange(methods.Length, 50, 500);
        Assert.Empty(
            methods
                .Where(one => !Refuses(one.Method, one.Owner))
                .Select(one => $"{one.Method.DeclaringType!.Name}.{one.Method.Name}")
        );
    }
}
