using System.Reflection;
using System.Reflection.Emit;
using TorchSharp;

namespace TrafficTft.Tests;

/// <summary>A temporary <see cref="Scalar"/> can be freed while libtorch reads it, which no ordinary test would hit. So this reads the compiled code.</summary>
public class ScalarLifetimeTests
{
    private const BindingFlags Declared =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;
    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes)
        .GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    [Fact]
    public void The_library_reaches_no_temporary_scalar()
    {
        IEnumerable<MethodBase> methods = typeof(Tft)
            .Assembly.GetTypes()
            .SelectMany(type => type.GetMethods(Declared).Concat<MethodBase>(type.GetConstructors(Declared)));

        Assert.Equal(
            ["Arithmetic.With"],
            methods.Where(method => MakesScalar(method, [])).Select(method => $"{method.DeclaringType!.Name}.{method.Name}")
        );
    }

    [Fact]
    public void The_check_sees_the_scalar_inside_a_sum_of_tensors() =>
        Assert.True(
            MakesScalar(typeof(torch.Tensor).GetMethod("op_Addition", [typeof(torch.Tensor), typeof(torch.Tensor)])!, [])
        );

    private static bool MakesScalar(MethodBase method, HashSet<MethodBase> visited) =>
        Callees(method)
            .Where(callee => callee.Module == typeof(Scalar).Module && visited.Add(callee))
            .Any(callee =>
                callee is MethodInfo { ReturnType: var type } && type == typeof(Scalar) || MakesScalar(callee, visited)
            );

    private static IEnumerable<MethodBase> Callees(MethodBase method)
    {
        byte[] body = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        for (int at = 0; at < body.Length; )
        {
            OpCode code = Codes[body[at] == 0xFE ? (short)(0xFE00 | body[at + 1]) : body[at]];
            at += code.Size;
            if (code.OperandType == OperandType.InlineMethod)
            {
                yield return method.Module.ResolveMethod(
                    BitConverter.ToInt32(body, at),
                    method.DeclaringType!.GetGenericArguments(),
                    method.IsGenericMethod ? method.GetGenericArguments() : null
                )!;
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(body, at)),
                _ => 4,
            };
        }
    }
}
