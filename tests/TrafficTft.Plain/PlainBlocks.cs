using TorchSharp.Modules;
using static TorchSharp.torch;
using F = TorchSharp.torch.nn.functional;

namespace TrafficTft.Plain;

/// <summary>Makes TorchSharp's modules, and lists their parameters under pytorch-forecasting's names.</summary>
internal sealed class PlainModules(double dropout)
{
    public Dictionary<string, Parameter> Parameters { get; } = [];

    public bool IsTraining { get; set; }

    public Linear Linear(string name, int inputs, int outputs, bool bias = true) => Add(name, nn.Linear(inputs, outputs, bias));

    public LayerNorm Norm(string name, int size) => Add(name, nn.LayerNorm([size]));

    public Parameter Zeros(string name, int size) => Parameters[name] = nn.Parameter(zeros(size));

    public Tensor Dropout(Tensor x) => F.dropout(x, dropout, IsTraining);

    public TModule Add<TModule>(string name, TModule module)
        where TModule : nn.Module
    {
        foreach ((string part, Parameter parameter) in module.named_parameters())
        {
            Parameters.Add($"{name}.{part}", parameter);
        }

        return module;
    }
}

internal sealed class PlainResampleNorm(PlainModules modules, string name, int inputs, int outputs)
{
    private readonly Parameter _mask = modules.Zeros($"{name}.mask", outputs);
    private readonly LayerNorm _norm = modules.Norm($"{name}.norm", outputs);

    public Tensor Forward(Tensor x)
    {
        Tensor resampled =
            inputs == outputs
                ? x
                : F.interpolate(x.reshape(-1, 1, inputs), size: [outputs], mode: InterpolationMode.Linear, align_corners: true)
                    .view([.. x.shape[..^1], outputs]);
        return _norm.forward(resampled * _mask.sigmoid() * 2);
    }
}

internal sealed class PlainGateAddNorm(PlainModules modules, string gate, string norm, int inputs, int outputs, bool drops = true)
{
    private readonly Linear _gate = modules.Linear($"{gate}.fc", inputs, 2 * outputs);
    private readonly LayerNorm _norm = modules.Norm($"{norm}.norm", outputs);

    public PlainGateAddNorm(PlainModules modules, string name, int inputs, int outputs, bool drops = true)
        : this(modules, $"{name}.glu", $"{name}.add_norm", inputs, outputs, drops) { }

    public Tensor Forward(Tensor x, Tensor skip) =>
        _norm.forward(F.glu(_gate.forward(drops ? modules.Dropout(x) : x), -1) + skip);
}

internal sealed class PlainGatedResidual(
    PlainModules modules,
    string name,
    int inputs,
    int hidden,
    int outputs,
    int contextSize = 0
)
{
    private readonly PlainResampleNorm? _resample =
        inputs == outputs ? null : new(modules, $"{name}.resample_norm", inputs, outputs);
    private readonly Linear _first = modules.Linear($"{name}.fc1", inputs, hidden);
    private readonly Linear? _context =
        contextSize == 0 ? null : modules.Linear($"{name}.context", contextSize, hidden, bias: false);
    private readonly Linear _second = modules.Linear($"{name}.fc2", hidden, hidden);
    private readonly PlainGateAddNorm _output = new(modules, $"{name}.gate_norm", hidden, outputs);

    public Tensor Forward(Tensor x, Tensor? context = null)
    {
        // Temporaries are freed at once, as Python would free them, so that their memory is reused while it is in the cache.
        using var scope = NewDisposeScope();
        Tensor mapped = _context is null ? _first.forward(x) : _first.forward(x) + _context.forward(context!);
        return _output.Forward(_second.forward(F.elu(mapped, 1)), _resample?.Forward(x) ?? x).MoveToOuterDisposeScope();
    }
}

internal sealed class PlainVariableSelection
{
    private readonly Func<Tensor, Tensor>[] _branches;
    private readonly PlainGatedResidual? _scorer;

    public PlainVariableSelection(PlainModules modules, string name, TftArchitecture shape, InputGroup inputs, int contextSize)
    {
        (int size, int hidden) = (shape.ContinuousSize, shape.HiddenSize);
        int width = inputs.Categoricals.Sum(input => shape.EmbeddingWidth(input.Classes)) + (inputs.Reals.Count * size);
        string Branch(InputVariable input) => $"{name}.single_variable_grns.{input.Name}";
        _scorer =
            inputs.Count == 1
                ? null
                : new(modules, $"{name}.flattened_grn", width, Math.Min(hidden, inputs.Count), inputs.Count, contextSize);
        _branches =
        [
            .. inputs.Categoricals.Select(input =>
                (Func<Tensor, Tensor>)
                    new PlainResampleNorm(modules, Branch(input), shape.EmbeddingWidth(input.Classes), hidden).Forward
            ),
            .. inputs
                .Reals.Select(input => new PlainGatedResidual(modules, Branch(input), size, Math.Min(size, hidden), hidden))
                .Select(network => (Func<Tensor, Tensor>)(x => network.Forward(x))),
        ];
    }

    public (Tensor Selected, Tensor Weights) Forward(Tensor[] vectors, Tensor? context)
    {
        using var scope = NewDisposeScope();
        Tensor outputs = stack(_branches.Zip(vectors, (branch, vector) => branch(vector)).ToArray(), dim: -1); // [windows, steps, hidden, inputs]
        Tensor weights = _scorer?.Forward(cat(vectors, dim: -1), context).softmax(-1)
            ?? ones(outputs.shape[0], outputs.shape[1], 1);
        return scope.MoveToOuter((outputs * weights.unsqueeze(-2)).sum(dim: -1), weights);
    }
}

internal sealed class PlainAttention(PlainModules modules, string name, int size, int heads)
{
    private readonly Linear _value = modules.Linear($"{name}.v_layer", size, size / heads);
    private readonly Linear[] _queries =
    [
        .. Enumerable.Range(0, heads).Select(head => modules.Linear($"{name}.q_layers.{head}", size, size / heads)),
    ];
    private readonly Linear[] _keys =
    [
        .. Enumerable.Range(0, heads).Select(head => modules.Linear($"{name}.k_layers.{head}", size, size / heads)),
    ];
    private readonly Linear _output = modules.Linear($"{name}.w_h", size / heads, size, bias: false);

    public (Tensor Output, Tensor[] Weights) Forward(Tensor future, Tensor sequence, Tensor hidden)
    {
        Tensor values = _value.forward(sequence);
        Tensor[] weights =
        [
            .. _queries.Zip(_keys, (query, key) =>
                (query.forward(future).bmm(key.forward(sequence).transpose(1, 2)) / Math.Sqrt(size / heads))
                    .masked_fill(hidden, -1e9)
                    .softmax(2)
            ),
        ];
        Tensor mean = stack(weights.Select(head => modules.Dropout(head.bmm(values))).ToArray(), dim: 2).mean([2]);
        return (modules.Dropout(_output.forward(mean)), weights);
    }
}
