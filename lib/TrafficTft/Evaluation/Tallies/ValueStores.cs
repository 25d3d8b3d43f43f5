using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace TrafficTft;

/// <summary>Holds every sensor's forecasts from a run of origins, laid out as one tile. Threads may write different tiles at once.</summary>
internal abstract class ValueStore(ForecastFrame frame, StepRange held)
{
    public void Write(Tile tile, double[] values)
    {
        int perSensor = tile.Origins.Count * frame.WindowLength;
        for (int row = 0; row < tile.Sensors.Count; row++)
        {
            WriteAt(StartOf(tile.Sensors.First + row, tile.Origins), values.AsSpan(row * perSensor, perSensor));
        }
    }

    public void Read(int sensor, StepRange origins, Span<double> values) => ReadAt(StartOf(sensor, origins), values);

    protected abstract void WriteAt(long start, ReadOnlySpan<double> values);

    protected abstract void ReadAt(long start, Span<double> values);

    private long StartOf(int sensor, StepRange origins) =>
        (((long)sensor * held.Count) + origins.First - held.First) * frame.WindowLength;
}

internal sealed class MemoryStore(ForecastFrame frame) : ValueStore(frame, frame.Whole.Origins)
{
    private readonly double[] _values = frame.NewValues(frame.Whole);

    protected override void WriteAt(long start, ReadOnlySpan<double> values) => values.CopyTo(_values.AsSpan((int)start));

    protected override void ReadAt(long start, Span<double> values) => _values.AsSpan((int)start, values.Length).CopyTo(values);
}

/// <summary>Bare doubles in a file.</summary>
internal sealed class FileStore(ForecastFrame frame, StepRange held, SafeFileHandle file) : ValueStore(frame, held)
{
    /// <summary>A file that goes when its handle is closed or collected, or when the process ends in any way.</summary>
    /// <exception cref="IOException">The disk has no room for it.</exception>
    public static SafeFileHandle Scratch(string folder, long bytes)
    {
        string path = Path.Combine(folder, $"forecasts.{Guid.NewGuid():N}.tmp");
        try
        {
            Directory.CreateDirectory(folder);
            FileOptions options = OperatingSystem.IsWindows() ? FileOptions.DeleteOnClose : FileOptions.None;
            SafeFileHandle file = File.OpenHandle(path, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, options, bytes);
            if (!OperatingSystem.IsWindows())
            {
                File.Delete(path);
            }

            return file;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"A model's forecasts take {Words.Amount(bytes / 1e6)} MB, and cannot be kept in {folder}: {error.Message} "
                    + "Give another folder, a stride, or --forecasts none.",
                error
            );
        }
    }

    protected override void WriteAt(long start, ReadOnlySpan<double> values) =>
        RandomAccess.Write(file, MemoryMarshal.AsBytes(values), start * sizeof(double));

    protected override void ReadAt(long start, Span<double> values)
    {
        // In pieces, since a span of bytes holds only an eighth as many doubles.
        const int MostValues = 1 << 24;
        long offset = start * sizeof(double);
        for (int first = 0; first < values.Length; first += MostValues)
        {
            Span<byte> left = MemoryMarshal.AsBytes(values.Slice(first, Math.Min(MostValues, values.Length - first)));
            while (!left.IsEmpty)
            {
                int read = RandomAccess.Read(file, left, offset);
                offset += read;
                left =
                    read > 0
                        ? left[read..]
                        : throw new IOException("A file of forecasts has been cut short. Run the backtest again.");
            }
        }
    }
}
