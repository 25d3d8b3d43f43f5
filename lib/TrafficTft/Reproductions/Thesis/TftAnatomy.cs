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
    public DataFrame Parameters(string block) =>
        Table
            .Of(Weights(Find(block)))
            .Column("parameter", spec => spec.Name)
            .Column("shape", spec =>
                string.Join(" x ", new[] { spec.Groups, spec.Rows, spec.Columns }.Where((size, axis) => size > 1 || axis == 2))
            )
            .Column("count", spec => spec.Length)
            .ToDataFrame();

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
