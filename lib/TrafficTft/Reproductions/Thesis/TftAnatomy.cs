using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>One window's way through a trained trial, block by block, for teaching.</summary>
public sealed class TftAnatomy
{
    private readonly TftPredictor _predictor;
    private readonly Stage[] _stages;

    /// <summary>Runs the network on one sensor at one origin, and keeps what each block gave.</summary>
    public TftAnatomy(ThesisTrialResult trial, string sensor, int origin)
    {
        ArgumentNullException.ThrowIfNull(trial);
        ArgumentNullException.ThrowIfNull(sensor);
        (_predictor, Data) = (trial.Predictor, trial.Data.Traffic);
        ForecastRequest request = trial.Data.Request([origin], sensor);
        TftTrace<Panel> trace = _predictor.Trace(
            new WindowForecasts(_predictor.Encoding, request).Batches(request.Sensors[0], 1).Single()
        );
        _stages =
        [
            new(
                "static selection",
                ["embedding", "prescaler.static", "static_selection"],
                trace.Static!.Value.Selected.ToBlock()
            ),
            new("static contexts", ["static_context"], null),
            new("past selection", ["prescaler.known", "prescaler.observed", "past_selection"], trace.Past.Selected.ToBlock()),
            new("future selection", ["future_selection"], trace.Future.Selected.ToBlock()),
            new("lstm", ["lstm"], trace.Local.ToBlock()),
            new("enrichment", ["enrichment"], trace.Enriched.ToBlock()),
            new("attention", ["attention"], null),
            new("feed-forward", ["feed_forward"], trace.Fused.ToBlock()),
            new("quantiles", ["output"], trace.Quantiles.ToBlock()),
        ];
    }

    internal TrafficData Data { get; }

    internal int History => _predictor.History;

    /// <summary>The network's inputs by role, with numbered columns such as hour_1 to hour_24 on one row.</summary>
    public DataFrame Inputs() =>
        Table
            .Of(_predictor.Encoding.Columns.GroupBy(column => column.Name.TrimEnd("0123456789".ToCharArray())))
            .Column("input", group => group.Count() == 1 ? group.First().Name : $"{group.First().Name} to {group.Last().Name}")
            .Column("columns", group => group.Count())
            .Column("role", group => group.First().Role.ToString().ToLowerInvariant())
            .Column("encoding", group => group.First() switch
                {
                    { Classes: { } classes } =>
                        $"embedding of {classes.Length} classes, {_predictor.Architecture.EmbeddingWidth(classes.Length)} wide",
                    { Scaling: InputScaling.Target } => "inverse softplus, then standardised by sensor",
                    { Scaling: InputScaling.Pooled } => "standardised over all sensors",
                    _ => "as it is",
                })
            .ToDataFrame();

    /// <summary>Each block's parameters, and the shape of its output for one window.</summary>
    public DataFrame Blocks() =>
        Table
            .Of(_stages)
            .Column("block", stage => stage.Name)
            .Column("output_shape", stage => stage switch
                {
                    { Output: { } output } => $"{output.Groups} x {output.Columns}",
                    { Name: "attention" } => $"{_predictor.Horizon} x {_predictor.Architecture.HiddenSize}",
                    _ => $"four of 1 x {_predictor.Architecture.HiddenSize}",
                })
            .Column("parameters", stage => Weights(stage).Sum(spec => spec.Length))
            .ToDataFrame();

    /// <summary>The parameters of one block, with their shapes. A leading size is a stack, such as one layer for each real input.</summary>
    public DataFrame Parameters(string block)
    {
        ArgumentNullException.ThrowIfNull(block);
        return Table
            .Of(Weights(Find(block)))
            .Column("parameter", spec => spec.Name)
            .Column("shape", spec =>
                string.Join(" x ", new[] { spec.Groups, spec.Rows, spec.Columns }.Where((size, axis) => size > 1 || axis == 2))
            )
            .Column("count", spec => spec.Length)
            .ToDataFrame();
    }

    /// <summary>
    /// The trained values of one of the <see cref="Parameters"/>, row by row. A linear map's weight is [inputs, outputs], which is the
    /// transpose of PyTorch's.
    /// </summary>
    /// <exception cref="BadInputException">There is no such parameter.</exception>
    public float[] Values(string parameter)
    {
        ArgumentNullException.ThrowIfNull(parameter);
        return _predictor.Layout.Specs.Any(spec => spec.Name == parameter)
            ? _predictor.Weights[_predictor.Layout[parameter]]
            : throw new BadInputException(
                $"There is no parameter '{parameter}'. {nameof(Parameters)} lists those of each block."
            );
    }

    /// <summary>
    /// Passes one step's vector through the trained gated residual network of the feed-forward block, with dropout off. A block that
    /// you write yourself should give the same result from the same <see cref="Values"/>.
    /// </summary>
    /// <exception cref="BadInputException">The vector does not have the network's hidden size.</exception>
    public float[] FeedForward(IReadOnlyList<float> vector)
    {
        ArgumentNullException.ThrowIfNull(vector);
        int size = _predictor.Architecture.HiddenSize;
        BadInputException.ThrowUnless(
            vector.Count == size,
            $"The vector has {Words.Count(vector.Count, "value")}, and the block takes {size}."
        );
        var operations = new VectorOperations(new Arena(), spec => Values(spec.Name));
        var block = new GatedResidual<Panel>(operations, "feed_forward", size, _predictor.Architecture.Blocks.Gating);
        return block.Apply(operations, operations.Constant(new Block([.. vector], 1, 1, size))).ToBlock().Values.ToArray();
    }

    /// <summary>[steps, 1, units]</summary>
    internal Block Output(string block) =>
        Find(block).Output
        ?? throw new BadInputException(
            $"The block '{block}' keeps no output. Choose from {Words.List(_stages.Where(stage => stage.Output is not null).Select(stage => stage.Name))}."
        );

    private Stage Find(string block) =>
        _stages.FirstOrDefault(stage => stage.Name == block)
        ?? throw new BadInputException(
            $"There is no block '{block}'. The blocks are {Words.List(_stages.Select(stage => stage.Name), _stages.Length)}."
        );

    private IEnumerable<WeightSpec> Weights(Stage stage) =>
        _predictor.Layout.Specs.Where(spec =>
            stage.Prefixes.Any(prefix => spec.Name.StartsWith($"{prefix}.", StringComparison.Ordinal))
        );

    private sealed record Stage(string Name, string[] Prefixes, Block? Output);
}
