using TorchSharp;
using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// Tensor arithmetic with numbers. TorchSharp wraps a number in a <see cref="Scalar"/> that it does not keep alive during the
/// native call, so a collection started by another thread can free it in mid-use. Even <c>a + b</c> makes one. Library code
/// therefore uses these methods and not the operators, and a test checks that it reaches no such temporary.
/// </summary>
internal static class Arithmetic
{
    public static Tensor Plus(this Tensor x, Tensor y) => With(1, one => x.add(y, one));

    public static Tensor Minus(this Tensor x, Tensor y) => With(-1, minusOne => x.add(y, minusOne));

    public static Tensor Plus(this Tensor x, double number) => With(1, one => With(number, scalar => x.add(scalar, one)));

    public static Tensor Times(this Tensor x, double number) => With(number, x.mul);

    /// <summary>Lends an operation a scalar that lives until it returns.</summary>
    public static Tensor With(double number, Func<Scalar, Tensor> operation)
    {
        using Scalar scalar = number;
        return operation(scalar);
    }
}
