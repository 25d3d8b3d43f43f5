using System.Buffers;

namespace TrafficTft;

/// <summary>Working memory with undefined contents, which goes back to a pool when it is disposed of.</summary>
internal readonly struct Rented(int length) : IDisposable
{
    private readonly double[] _array = ArrayPool<double>.Shared.Rent(length);

    public Span<double> Values => _array.AsSpan(0, length);

    public void Dispose() => ArrayPool<double>.Shared.Return(_array);
}
