using System.Numerics;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace TrafficTft;

/// <summary>An HDF5 file: a frame that pandas wrote, or plain arrays.</summary>
internal static class Hdf5File
{
    private const int MostDepth = 6;

    /// <summary>A compressed array may be this many times the size of its file, and a few megabytes more.</summary>
    private const double MostCompression = 100;

    public static RawTable Load(InputFile file, ReadOptions options, ReadingLog log)
    {
        try
        {
            using var stream = new WatchedStream(file.Path);
            using NativeFile root = H5File.Open(stream, leaveOpen: true);
            Dictionary<string, IH5Object> objects = Contents(root, "", 0).ToDictionary();
            NumericArray Describe(string name, IH5Object item) =>
                item is IH5Dataset dataset
                    ? ArrayOf(name, dataset, stream.Length)
                    : new(name, PandasFrame.ShapeOf((IH5Group)item), false, () => []);
            NumericArray chosen = ArrayFiles.Choose(
                file,
                [.. objects.Select(entry => Describe(entry.Key, entry.Value))],
                options
            );
            return objects[chosen.Name] is IH5Group frame
                ? new PandasFrame(file.Source, frame, stream.Length).ToTable()
                : ArrayFiles.OfArray(file, chosen, options, log);
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The library throws nearly any kind of exception on a damaged file.
            throw new BadInputException(
                $"{file.Source} cannot be read as HDF5: {error.Message.TrimEnd('.')}. Save it again, with no compression or with zlib.",
                error
            );
        }
    }

    public static bool IsNumeric(IH5Dataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint;

    /// <summary>The lengths of the axes, once it is sure that the file can hold so much.</summary>
    public static int[] ShapeOf(IH5Dataset dataset, long fileBytes)
    {
        double bytes =
            (double)NumberFormat.CountOf(dataset.Space.Dimensions.Select(length => (long)length)) * (uint)dataset.Type.Size;
        double room = dataset.Layout.Class == H5DataLayoutClass.Chunked ? (MostCompression * fileBytes) + (16 << 20) : fileBytes;
        return bytes <= room
            ? [.. dataset.Space.Dimensions.Select(length => (int)length)]
            : throw new InvalidDataException("an array claims more values than the file holds");
    }

    public static NumericArray ArrayOf(string name, IH5Dataset dataset, long fileBytes) =>
        new(name, ShapeOf(dataset, fileBytes), IsColumnMajor: false, () => NumbersOf(dataset));

    private static double[] NumbersOf(IH5Dataset dataset)
    {
        double[] As<T>()
            where T : INumber<T> => Array.ConvertAll(dataset.Read<T[]>(), double.CreateTruncating);
        bool isFloat = dataset.Type.Class == H5DataTypeClass.FloatingPoint;
        return (isFloat, isFloat || dataset.Type.FixedPoint.IsSigned, dataset.Type.Size) switch
        {
            (true, _, 8) => dataset.Read<double[]>(),
            (true, _, 4) => As<float>(),
            (true, _, 2) => As<Half>(),
            (false, true, 8) => As<long>(),
            (false, true, 4) => As<int>(),
            (false, true, 2) => As<short>(),
            (false, true, 1) => As<sbyte>(),
            (false, false, 8) => As<ulong>(),
            (false, false, 4) => As<uint>(),
            (false, false, 2) => As<ushort>(),
            (false, false, 1) => As<byte>(),
            _ => throw new InvalidDataException("its numbers are of an unknown size"),
        };
    }

    /// <summary>Each frame and each numeric array, by its path.</summary>
    private static IEnumerable<KeyValuePair<string, IH5Object>> Contents(IH5Group group, string path, int depth) =>
        group
            .Children()
            .SelectMany(child =>
                child switch
                {
                    IH5Group frame when PandasFrame.Is(frame) => [new(path + child.Name, child)],
                    IH5Group inner when depth < MostDepth => Contents(inner, $"{path}{child.Name}/", depth + 1),
                    IH5Dataset dataset when IsNumeric(dataset) => [new(path + child.Name, child)],
                    _ => [],
                }
            );

    /// <summary>A damaged file can link its parts in a circle. The library would follow that for ever, or until the stack overflows.</summary>
    private sealed class WatchedStream(string path) : Stream
    {
        private readonly FileStream _file = new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        private long _reads;

        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length { get; } = new FileInfo(path).Length;

        public override long Position
        {
            get => _file.Position;
            set => _file.Position = value;
        }

        public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

        public override int Read(Span<byte> buffer)
        {
            if (++_reads > 100_000 + (10 * Length) || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            {
                throw new InvalidDataException("its parts are linked in a circle");
            }

            return _file.Read(buffer) is var read && (read > 0 || buffer.IsEmpty)
                ? read
                : throw new EndOfStreamException("it ends too soon");
        }

        public override long Seek(long offset, SeekOrigin origin) => _file.Seek(offset, origin);

        public override void Flush() { }

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            _file.Dispose();
            base.Dispose(disposing);
        }
    }
}
