using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;
using static Onnx.AttributeProto.Types;
using static Onnx.TensorProto.Types;

namespace TrafficTft;

/// <summary>Builds an ONNX graph node by node. Values are known by their names.</summary>
internal sealed class OnnxGraph
{
    private const int Opset = 17;
    private const int FormatVersion = 8;
    private readonly GraphProto _graph = new() { Name = "traffic-tft" };
    private int _values;

    /// <summary>A float input whose first axis is a free batch size.</summary>
    public string Input(string name, params int[] shape)
    {
        _graph.Input.Add(Describe(name, shape));
        return name;
    }

    public void Output(string name, string value, params int[] shape)
    {
        _graph.Node.Add(
            new NodeProto
            {
                OpType = "Identity",
                Input = { value },
                Output = { name },
            }
        );
        _graph.Output.Add(Describe(name, shape));
    }

    public string Floats(ReadOnlySpan<float> values, params long[] shape) =>
        Constant(DataType.Float, MemoryMarshal.AsBytes(values), shape);

    public string Doubles(IEnumerable<double> values, params long[] shape) =>
        Constant(DataType.Double, MemoryMarshal.AsBytes(values.ToArray().AsSpan()), shape);

    /// <summary>A vector, as shapes, axes and indices are given.</summary>
    public string Integers(params long[] values) =>
        Constant(DataType.Int64, MemoryMarshal.AsBytes(values.AsSpan()), [values.Length]);

    public string Node(string type, string[] inputs, params (string Name, object Value)[] attributes) =>
        Nodes(type, inputs, 1, attributes)[0];

    public string[] Nodes(string type, string[] inputs, int outputs, params (string Name, object Value)[] attributes)
    {
        string[] names = [.. Enumerable.Range(0, outputs).Select(_ => NewName())];
        _graph.Node.Add(
            new NodeProto
            {
                OpType = type,
                Input = { inputs },
                Output = { names },
                Attribute = { attributes.Select(Attribute) },
            }
        );
        return names;
    }

    public string Cast(string value, DataType type) => Node("Cast", [value], ("to", (int)type));

    public string Permute(string value, params long[] order) => Node("Transpose", [value], ("perm", order));

    public string Gather(string value, int axis, params long[] indices) =>
        Node("Gather", [value, Integers(indices)], ("axis", axis));

    public string Reshape(string value, params long[] shape) => Node("Reshape", [value, Integers(shape)]);

    public ModelProto ToModel(IEnumerable<KeyValuePair<string, string>> metadata) =>
        new()
        {
            IrVersion = FormatVersion,
            ProducerName = "TrafficTft",
            OpsetImport = { new OperatorSetIdProto { Version = Opset } },
            MetadataProps = { metadata.Select(entry => new StringStringEntryProto { Key = entry.Key, Value = entry.Value }) },
            Graph = _graph,
        };

    private static AttributeProto Attribute((string Name, object Value) attribute) =>
        attribute.Value switch
        {
            int number => new()
            {
                Name = attribute.Name,
                Type = AttributeType.Int,
                I = number,
            },
            long[] numbers => new()
            {
                Name = attribute.Name,
                Type = AttributeType.Ints,
                Ints = { numbers },
            },
            _ => throw new ArgumentException($"The attribute {attribute.Name} is not a whole number or a list of them."),
        };

    private static ValueInfoProto Describe(string name, int[] shape)
    {
        var axes = new TensorShapeProto { Dim = { new TensorShapeProto.Types.Dimension { DimParam = "batch" } } };
        axes.Dim.Add(shape.Select(size => new TensorShapeProto.Types.Dimension { DimValue = size }));
        return new()
        {
            Name = name,
            Type = new()
            {
                TensorType = new() { ElemType = (int)DataType.Float, Shape = axes },
            },
        };
    }

    private string Constant(DataType type, ReadOnlySpan<byte> bytes, long[] shape)
    {
        _graph.Initializer.Add(
            new TensorProto
            {
                Name = NewName(),
                DataType = (int)type,
                Dims = { shape },
                RawData = ByteString.CopyFrom(bytes),
            }
        );
        return _graph.Initializer[^1].Name;
    }

    private string NewName() => FormattableString.Invariant($"v{_values++}");
}
