using System.Text.RegularExpressions;
using static TorchSharp.torch;

namespace TrafficTft.Plain;

/// <summary>Lays tensors that go by pytorch-forecasting's names out as the library's flat buffer. It only moves values, so it serves gradients too.</summary>
internal sealed partial class WeightTranslation(TftArchitecture shape, Func<string, Tensor> plain)
{
    private static readonly Dictionary<string, string> Selections = new()
    {
        ["static_selection"] = "static_variable_selection",
        ["past_selection"] = "encoder_variable_selection",
        ["future_selection"] = "decoder_variable_selection",
    };

    private static readonly Dictionary<string, string> ResidualNetworks = new()
    {
        ["static_context.selection"] = "static_context_variable_selection",
        ["static_context.hidden"] = "static_context_initial_hidden_lstm",
        ["static_context.cell"] = "static_context_initial_cell_lstm",
        ["static_context.enrichment"] = "static_context_enrichment",
        ["enrichment"] = "static_enrichment",
        ["feed_forward"] = "pos_wise_ff",
    };

    public float[] ToFlat()
    {
        using var scope = NewDisposeScope();
        return
        [
            .. new WeightLayout(shape).Specs.SelectMany(spec =>
                Find(spec.Name).reshape(spec.Groups, spec.Rows, spec.Columns).ToArray()
            ),
        ];
    }

    [GeneratedRegex(@"^(?<network>.+?)\.(?<part>(first|second|context|value|gate|norm|skip)\..+)$")]
    private static partial Regex ResidualPart();

    private static Tensor InputsFirst(Tensor tensor) => tensor.dim() == 2 ? tensor.t() : tensor;

    private Tensor Find(string name) =>
        name.Split('.') switch
        {
            ["embedding", var input] => plain($"input_embeddings.embeddings.{input}.weight"),
            ["prescaler", var role, var part] => stack(
                shape
                    .Inputs.Variables.Where(input =>
                        !input.IsCategorical && input.Role == Enum.Parse<CovariateRole>(role, ignoreCase: true)
                    )
                    .Select(input => plain($"prescalers.{input.Name}.{part}"))
            ),
            [var selection, .. var rest] when Selections.ContainsKey(selection) => Selection(selection, rest),
            ["lstm", "gate", .. var rest] => GateAddNorm("post_lstm_gate_encoder", "post_lstm_add_norm_encoder", rest),
            ["lstm", var layer, var map, var part] => stack(
                plain($"lstm_{layer}.{part}_{(map == "input" ? "ih" : "hh")}_l0").chunk(4).Select(InputsFirst)
            ),
            ["attention", "gate", .. var rest] => GateAddNorm("post_attn_gate_norm", rest),
            ["attention", "value", var part] => InputsFirst(plain($"multihead_attn.v_layer.{part}")),
            ["attention", "output", _] => InputsFirst(plain("multihead_attn.w_h.weight")),
            ["attention", var map, var head, var part] => InputsFirst(plain($"multihead_attn.{map[0]}_layers.{head}.{part}")),
            ["feed_forward", "output_gate", .. var rest] => GateAddNorm("pre_output_gate_norm", rest),
            ["output", var part] => InputsFirst(plain($"output_layer.{part}")),
            _ => Residual(
                ResidualNetworks[ResidualPart().Match(name).Groups["network"].Value],
                ResidualPart().Match(name).Groups["part"].Value.Split('.')
            ),
        };

    private Tensor Selection(string selection, string[] path)
    {
        string prefix = Selections[selection];
        InputGroup inputs =
            selection == "static_selection" ? shape.Inputs.Static
            : selection == "past_selection" ? shape.Inputs.Past
            : shape.Inputs.Future;
        Tensor[] ScorerRows() =>
            plain($"{prefix}.flattened_grn.fc1.weight")
                .t()
                .split([
                    .. inputs.Categoricals.Select(input => (long)shape.EmbeddingWidth(input.Classes)),
                    inputs.Reals.Count * shape.ContinuousSize,
                ]);
        return path switch
        {
            ["categorical", var input, .. var rest] => Resample($"{prefix}.single_variable_grns.{input}", rest),
            ["reals", .. var rest] => stack(
                inputs.Reals.Select(input => Residual($"{prefix}.single_variable_grns.{input.Name}", rest))
            ),
            ["scorer", "first", "reals"] => ScorerRows()[^1],
            ["scorer", "first", "categorical", var input] => ScorerRows()[inputs.Names.ToList().IndexOf(input)],
            _ => Residual($"{prefix}.flattened_grn", path[1..]),
        };
    }

    private Tensor Residual(string network, string[] path) =>
        path switch
        {
            ["first", var part] => InputsFirst(plain($"{network}.fc1.{part}")),
            ["second", var part] => InputsFirst(plain($"{network}.fc2.{part}")),
            ["context", _] => InputsFirst(plain($"{network}.context.weight")),
            ["skip", .. var rest] => Resample($"{network}.resample_norm", rest),
            _ => GateAddNorm($"{network}.gate_norm", path),
        };

    private Tensor Resample(string name, string[] path) => path is ["mask"] ? plain($"{name}.mask") : Norm(name, path[1]);

    private Tensor GateAddNorm(string name, string[] path) => GateAddNorm($"{name}.glu", $"{name}.add_norm", path);

    private Tensor GateAddNorm(string gate, string norm, string[] path) =>
        path[0] == "norm" ? Norm(norm, path[1]) : InputsFirst(plain($"{gate}.fc.{path[1]}").chunk(2)[path[0] == "value" ? 0 : 1]);

    private Tensor Norm(string name, string part) => plain($"{name}.norm.{(part == "gain" ? "weight" : "bias")}");
}
