using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>Hands out memory aligned to cache lines and takes it all back at once, so that a pass leaves the collector nothing large.</summary>
internal sealed class Arena
{
    // Sizes are in floats.
    private const int CacheLine = 16;
    private const int SmallestChunk = 1 << 16;
    private const int LargestChunk = 1 << 21;
    private readonly List<ArraySegment<float>> _chunks = [];
    private int _chunk;
    private int _used;

    /// <summary>Undefined contents, valid until <see cref="Reset"/>. The memory never moves.</summary>
    public ArraySegment<float> Take(int floats)
    {
        int length = checked(floats + CacheLine - 1) / CacheLine * CacheLine;
        while (_chunk < _chunks.Count && _used + length > _chunks[_chunk].Count)
        {
            (_chunk, _used) = (_chunk + 1, 0);
        }

        if (_chunk == _chunks.Count)
        {
            // The margin lets a slightly larger batch reuse the chunk.
            _chunks.Add(
                Allocate(
                    Math.Max(
                        length + (length / 4),
                        (int)Math.Clamp(_chunks.Sum(chunk => (long)chunk.Count), SmallestChunk, LargestChunk)
                    )
                )
            );
        }

        _used += length;
        return _chunks[_chunk].Slice(_used - length, floats);
    }

    public void Reset() => (_chunk, _used) = (0, 0);

    private static ArraySegment<float> Allocate(int floats)
    {
        float[] buffer = GC.AllocateUninitializedArray<float>(floats + CacheLine, pinned: true);
        int misalignment = (int)(Marshal.UnsafeAddrOfPinnedArrayElement(buffer, 0) / sizeof(float) % CacheLine);
        return new ArraySegment<float>(buffer, CacheLine - misalignment, floats);
    }
}
