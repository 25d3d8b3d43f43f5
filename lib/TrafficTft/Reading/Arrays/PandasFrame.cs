using System.Globalization;
using PureHDF;

namespace TrafficTft;

/// <summary>
/// A frame or series in the fixed format of pandas' to_hdf: its labels, and blocks of columns of one type. What pandas pickles, such
/// as columns of objects and the index's frequency, is left unread.
/// </summary>
internal sealed class PandasFrame(string source, IH5Group group, long fileBytes)
{
    private readonly List<Column> _columns = [];
    private string? _zone;

    public static bool Is(IH5Group group) => group.AttributeExists("pandas_type");

    public static int[] ShapeOf(IH5Group group)
    {
        int LengthOf(params string[] names) =>
            (int)(
                names
                    .Where(name => group.LinkExists(name))
                    .Select(name => group.Dataset(name).Space.Dimensions[0])
                    .FirstOrDefault(1UL)
            );
        return [LengthOf("axis1", "index", "table"), LengthOf("axis0")];
    }

    public RawTable ToTable()
    {
        bool isSeries = group.LinkExists("index") && group.LinkExists("values");
        BadInputException.ThrowUnless(
            isSeries || (group.LinkExists("axis0") && group.LinkExists("axis1")),
            $"{source}: '{group.Name}' is in pandas' table format or has several levels of labels, which are not read. Save it with format='fixed' and plain labels, or as Parquet."
        );
        IH5Dataset index = group.Dataset(isSeries ? "index" : "axis1");
        int rows = Hdf5File.ShapeOf(index, fileBytes)[0];
        if (!Hdf5File.IsNumeric(index) || TextOf(index, "kind").StartsWith("datetime", StringComparison.Ordinal))
        {
            AddLabels("time", LabelsOf(index, TextOf(index, "kind")));
        }

        Dictionary<string, Action> columns = isSeries
            ? Block(group.Dataset("values"), ["value"], rows).ToDictionary()
            : Enumerable
                .Range(0, int.MaxValue)
                .TakeWhile(block => group.LinkExists($"block{block}_values"))
                .SelectMany(block =>
                    Block(group.Dataset($"block{block}_values"), LabelsOf(group.Dataset($"block{block}_items")), rows)
                )
                .ToDictionary();
        foreach (string name in isSeries ? ["value"] : LabelsOf(group.Dataset("axis0")))
        {
            columns[name]();
        }

        return rows > 0 && _columns.Count > 0
            ? new(source, $"the pandas frame '{group.Name}'", [.. _columns]) { Zone = _zone }
            : throw new InvalidDataException("its frame is empty");
    }

    private static string TextOf(IH5Object item, string attribute) =>
        item.AttributeExists(attribute)
        && item.Attribute(attribute) is { Type: { Class: H5DataTypeClass.String, Size: < 4096 } } text
            ? text.Read<string>()
            : "";

    /// <summary>For each column of a block, what adds it to the table.</summary>
    private IEnumerable<(string Name, Action Add)> Block(IH5Dataset block, string[] names, int rows)
    {
        BadInputException.ThrowUnless(
            Hdf5File.IsNumeric(block) || block.Type.Class == H5DataTypeClass.BitField,
            $"{source}: pandas pickled {Words.List(names)}, and pickles are never read. Save a frame of numbers with a column for each sensor, or save it as Parquet."
        );
        if (NumberFormat.CountOf(Hdf5File.ShapeOf(block, fileBytes).Select(length => (long)length)) != (long)rows * names.Length)
        {
            throw new InvalidDataException("its values and its labels disagree");
        }

        if (TextOf(block, "value_type") is var type && type.StartsWith("datetime", StringComparison.Ordinal))
        {
            string[] times = LabelsOf(block, type);
            return names.Select(
                (name, place) => (name, (Action)(() => AddLabels(name, times.Where((_, index) => index % names.Length == place))))
            );
        }

        if (!Hdf5File.IsNumeric(block))
        {
            return names.Select(name => (name, (Action)(() => { })));
        }

        double[] values = Hdf5File.ArrayOf(block.Name, block, fileBytes).Load();
        return names.Select(
            (name, place) =>
                (
                    name,
                    (Action)(
                        () => _columns.Add(Column.Of(_columns.Count, name, rows, row => values[(row * names.Length) + place]))
                    )
                )
        );
    }

    private void AddLabels(string name, IEnumerable<string> labels) =>
        _columns.Add(Column.OfLabels(_columns.Count, name, labels));

    private string[] LabelsOf(IH5Dataset dataset, string kind = "")
    {
        NumericArray array = Hdf5File.ArrayOf(dataset.Name, dataset, fileBytes);
        if (dataset.Type.Class == H5DataTypeClass.String)
        {
            return [.. dataset.Read<string[]>().Select(label => Labels.Tidy(label))];
        }

        BadInputException.ThrowUnless(
            Hdf5File.IsNumeric(dataset),
            $"{source}: pandas pickled the labels, and pickles are never read. Make them all numbers or all text, and save it again."
        );
        if (!kind.StartsWith("datetime", StringComparison.Ordinal))
        {
            return Array.ConvertAll(array.Load(), Csv.Number);
        }

        // Times with a zone are held in UTC. The least number stands for no time.
        double perSecond = kind[^Math.Min(4, kind.Length)..] switch
        {
            "4[s]" => 1,
            "[ms]" => 1e3,
            "[us]" => 1e6,
            _ => 1e9,
        };
        string zone = TextOf(dataset, "tz");
        TimeSpan? offset = zone is "" or "N." ? null : StoredZones.OffsetOf(zone) ?? TimeSpan.Zero;
        _zone ??= offset is null ? null : StoredZones.NameOf(zone);
        string LabelOf(double time)
        {
            DateTimeOffset moment = DateTimeOffset.UnixEpoch.AddSeconds(Math.Round(time / perSecond)).ToOffset(offset ?? default);
            return moment.ToString(offset is null ? "s" : "yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture);
        }

        return Array.ConvertAll(array.Load(), time => time <= long.MinValue ? "" : LabelOf(time));
    }
}
