using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>The tensors behind a network written on libtorch, on one device. Each parameter shares its memory with one flat tensor.</summary>
internal sealed class TorchPass : IDisposable
{
    private readonly WeightLayout _layout;
    private readonly Dictionary<string, Tensor> _parameters = new(StringComparer.Ordinal);
    private readonly Dictionary<RecurrentLayer, nn.Module> _modules = [];

    public TorchPass(WeightLayout layout, float[] weights, Device device)
    {
        (_layout, Device, Flat) = (layout, device, Tensors.From(weights, device, weights.Length));
        foreach (WeightSpec spec in layout.Specs)
        {
            _parameters[spec.Name] = ViewOf(spec).view(spec.Rows, spec.Columns).detach().requires_grad_();
        }
    }

    public Device Device { get; }

    public Tensor Flat { get; }

    /// <summary>Null outside training.</summary>
    public DropoutMasks? Masks { get; set; }

    /// <summary>If set, layers leave here what explanations show, by name.</summary>
    public Dictionary<string, List<Tensor>>? Trace { get; set; }

    /// <summary>[rows, columns]</summary>
    public Tensor this[WeightSpec spec] => _parameters[spec.Name];

    public Tensor Dropout(Tensor x) => Masks is null ? x : x * Tensors.From(Masks.Draw((int)x.NumberOfElements), Device, x.shape);

    public void Record(string name, Func<Tensor> value)
    {
        if (Trace is not null)
        {
            (Trace.TryGetValue(name, out List<Tensor>? values) ? values : Trace[name] = []).Add(value());
        }
    }

    /// <summary>libtorch offers its fused recurrent kernels only as modules, so one is made and its parameters are pointed at ours.</summary>
    public nn.Module ModuleOf(RecurrentLayer layer)
    {
        if (!_modules.TryGetValue(layer, out nn.Module? module))
        {
            using var untracked = no_grad();
            _modules[layer] = module = layer.NewModule(Device);
            foreach ((string name, Tensor parameter) in module.named_parameters())
            {
                WeightSpec spec = layer.Specs[name];
                parameter.set_(ViewOf(spec).view(parameter.shape));
                _parameters[spec.Name] = parameter.DetachFromDisposeScope();
            }
        }

        return module;
    }

    /// <summary>Fills <paramref name="gradient"/>, laid out as <see cref="Flat"/>.</summary>
    public void Differentiate(Tensor loss, Tensor gradient)
    {
        IList<Tensor> parts = autograd.grad([loss], [.. _layout.Specs.Select(spec => this[spec])]);
        gradient.copy_(cat([.. parts.Select(part => part.flatten())]));
    }

    public void Dispose()
    {
        foreach (IDisposable owned in _parameters.Values.Concat<IDisposable>(_modules.Values))
        {
            owned.Dispose();
        }
    }

    private Tensor ViewOf(WeightSpec spec) => Flat.narrow(0, _layout[spec.Name].Start.Value, spec.Length);
}
