using static Onnx.TensorProto.Types;

namespace TrafficTft;

/// <summary>
/// The graph's two ends: from inputs in original units to the network's, and from its raw outputs to calibrated quantiles.
/// Scaling is in double precision, as in the library; the inverse of softplus needs it near zero.
/// </summary>
internal sealed class OnnxScaling
{
    private readonly OnnxGraph _graph;
    private readonly OnnxSignature _signature;
    private readonly InputEncoding _encoding;
    private readonly Dictionary<OnnxPart, string> _raw;

    /// <summary>[1, batch]: each window's sensor, as an index into the signature's sensors.</summary>
    private readonly string _sensor;

    public OnnxScaling(OnnxGraph graph, OnnxSignature signature)
    {
        (_graph, _signature, _encoding) = (graph, signature, signature.Encoding);
        _raw = signature.Parts.ToDictionary(
            part => part,
            part => graph.Cast(graph.Permute(graph.Input(part.Name, part.Steps, part.Columns.Count), 1, 0, 2), DataType.Double)
        );
        _sensor = graph.Cast(graph.Reshape(graph.Gather(_raw[signature.Static], axis: 2, 0), 1, -1), DataType.Int64);
    }

    public NetworkInputs<OnnxValue> Inputs(InputLayout layout) =>
        new(
            Encode(_signature.Static, layout.Static),
            Encode(_signature.Past, layout.Past),
            Encode(_signature.Future, layout.Future)
        );

    /// <summary>[batch, horizon, 3], as <see cref="Calibration.Apply"/> gives them.</summary>
    public string Quantiles(OnnxValue raw, TrainedModel model)
    {
        (string centre, string spread) = OutputScale();
        string unscaled = Node("Add", Node("Mul", raw.Name, Single(spread)), Single(centre));
        string restored = _encoding.Target.Softplus ? Node("Softplus", unscaled) : unscaled;
        string sorted = _graph.Nodes("TopK", [restored, _graph.Integers(raw.Columns)], 2, ("largest", 0))[0];
        string[] band = [.. Calibration.RanksIn(model.Network.Levels).Select(rank => _graph.Gather(sorted, axis: 2, rank))];
        band = model.Parts.Blend is null ? band : [.. band.Select(Blended)];
        string unit = Node(
            "Add",
            Node("Sub", band[2], band[0]),
            Single(BySensor(sensor => model.Calibration.Noise[_signature.Sensors[sensor]]))
        );
        string Shifted(string edge, double[] shifts) =>
            Node("Add", edge, Node("Mul", unit, Single(_graph.Doubles(shifts, shifts.Length, 1, 1))));
        string[] calibrated =
        [
            Node("Min", band[1], Shifted(band[0], model.Calibration.Lower)),
            band[1],
            Node("Max", band[1], Shifted(band[2], model.Calibration.Upper)),
        ];
        if (_signature.Static.Columns[^1].Name == OnnxSignature.BandFactor)
        {
            string factor = Single(_graph.Gather(_raw[_signature.Static], axis: 2, _signature.Static.Columns.Count - 1));
            calibrated = Array.ConvertAll(calibrated, edge =>
                Node("Add", band[1], Node("Mul", factor, Node("Sub", edge, band[1])))
            );
        }

        string floored = Node(
            "Max",
            _graph.Node("Concat", calibrated, ("axis", 2)),
            _graph.Floats([(float)model.Schema.Floor()])
        );
        return _graph.Permute(
            double.IsFinite(model.Ceiling) ? Node("Min", floored, _graph.Floats([(float)model.Ceiling])) : floored,
            1,
            0,
            2
        );
    }

    /// <summary>One of the network's quantiles, as <see cref="Blend.Mix"/> leaves it.</summary>
    private string Blended(string own, int level)
    {
        string share = Single(FutureColumn(OnnxSignature.BlendColumns[0]));
        string partners = Single(FutureColumn(OnnxSignature.BlendColumns[1 + level]));
        string mixed = Node("Add", own, Node("Mul", share, Node("Sub", partners, own)));
        return Node("Where", Node("IsNaN", own), partners, Node("Where", Node("IsNaN", mixed), own, mixed));
    }

    private InputValues<OnnxValue> Encode(OnnxPart part, InputGroup group)
    {
        string Vector(Func<Scale, double> pick) =>
            _graph.Doubles(part.Columns.Select(column => pick(column.Scale)), part.Columns.Count);

        // Given columns are scaled all at once. The others are appended, and a last gather puts each where the network wants it.
        List<string> blocks =
        [
            Node("Div", Node("Sub", _raw[part], Vector(scale => scale.Centre)), Vector(scale => scale.Spread)),
        ];
        Dictionary<string, long> places = part
            .Columns.Index()
            .ToDictionary(column => column.Item.Name, column => (long)column.Index);
        foreach (ColumnEncoding column in _encoding.Columns.Where(column => group.Names.Contains(column.Name)))
        {
            string? block =
                column.Scaling == InputScaling.Target ? ScaleTarget(_graph.Gather(_raw[part], axis: 2, places[column.Name]))
                : _signature.Fixed.TryGetValue(column.Name, out InputColumn? source) ? Fixed(source, column.Scale, part)
                : null;
            if (block is not null)
            {
                places[column.Name] = part.Columns.Count + blocks.Count - 1;
                blocks.Add(block);
            }
        }

        string all = Single(_graph.Node("Concat", [.. blocks], ("axis", 2)));
        string filled = Node("Where", Node("IsNaN", all), _graph.Floats([0]), all);
        if (_encoding.Bound is not null)
        {
            // Only the standard inputs have a bound, and none of their appended columns is scaled.
            IEnumerable<double> given = part.Columns.Select(column => Math.Min(column.BoundIn(_encoding), float.MaxValue));
            double[] bounds = [.. given, .. Enumerable.Repeat<double>(float.MaxValue, blocks.Count - 1)];
            string upper = Single(_graph.Doubles(bounds, bounds.Length));
            filled = Node("Max", Node("Min", filled, upper), Node("Neg", upper));
        }

        OnnxValue? Pick(IReadOnlyList<InputVariable> variables) =>
            variables.Count == 0
                ? null
                : new(
                    _graph.Gather(filled, axis: 2, [.. variables.Select(variable => places[variable.Name])]),
                    part.Steps,
                    -1,
                    variables.Count
                );
        return new(Pick(group.Reals), Pick(group.Categoricals));
    }

    /// <summary>What a raw output is multiplied by and added to, as in <see cref="InputEncoding.Scaled"/>.</summary>
    private (string Centre, string Spread) OutputScale()
    {
        if (_encoding.Set.IsStandard())
        {
            return (FutureColumn(StandardInputs.Usual), FutureColumn(StandardInputs.Unit));
        }

        string centre = ScaleBySensor(scale => scale.Centre);
        string spread = ScaleBySensor(scale => scale.Spread * _encoding.OutputUnit);
        return _encoding is Version1Encoding
            ? Version1Encoding.OutputScaleIn(
                _graph,
                FutureColumn(Version1Inputs.Usual),
                centre,
                spread,
                ScaleBySensor(FrozenDepartures.LevelOf)
            )
            : (centre, spread);
    }

    private string FutureColumn(string name) =>
        _graph.Gather(
            _raw[_signature.Future],
            axis: 2,
            _signature.Future.Columns.Index().First(column => column.Item.Name == name).Index
        );

    private string ScaleTarget(string reading)
    {
        if (_encoding.Target.Softplus)
        {
            // y + ln(1 - e^-y). The runtime's exponential may be a unit off near 1, which the lower bound makes up for at y = 0.
            string guard = _graph.Doubles([TargetScale.Guard]);
            string rest = Node("Sub", _graph.Doubles([1]), Node("Exp", Node("Neg", reading)));
            reading = Node("Add", reading, Node("Log", Node("Max", rest, guard)));
        }

        return Node("Div", Node("Sub", reading, ScaleBySensor(scale => scale.Centre)), ScaleBySensor(scale => scale.Spread));
    }

    private string Fixed(InputColumn column, Scale scale, OnnxPart part)
    {
        bool byPosition = column.Varies == Varies.ByPosition;
        IEnumerable<double> byStep = Enumerable
            .Range(part.FirstPosition, part.Steps)
            .Select(position => byPosition ? scale.Apply(column.Over(0, new StepRange(position, 1))[0]) : 0);
        return Node(
            "Add",
            BySensor(sensor => byPosition ? 0 : scale.Apply(column.Over(sensor, new StepRange(0, 1))[0])),
            _graph.Doubles(byStep, part.Steps, 1, 1)
        );
    }

    private string ScaleBySensor(Func<Scale, double> pick) =>
        BySensor(sensor => pick(_encoding.Target.BySensor[_signature.Sensors[sensor]]));

    /// <summary>[1, batch, 1]</summary>
    private string BySensor(Func<int, double> value) =>
        Node(
            "Gather",
            _graph.Doubles(Enumerable.Range(0, _signature.Sensors.Count).Select(value), _signature.Sensors.Count, 1),
            _sensor
        );

    private string Single(string value) => _graph.Cast(value, DataType.Float);

    private string Node(string type, params string[] inputs) => _graph.Node(type, inputs);
}
