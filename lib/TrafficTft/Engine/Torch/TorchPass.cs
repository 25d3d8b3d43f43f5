using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>The tensors behind a network written on libtorch, on one device. Its parameters are views of one flat tensor.</summary>
internal sealed class TorchPass : IDisposable
{
    private readonly WeightLayout _layout;
    private readonly Tensor _flat;
    private readonly Dictionary<string, Tensor> _parameters = new(StringComparer.Ordinal);
    private readonly Dictionary<RecurrentLayer, nn.Module> _modules = [];

    public TorchPass(WeightLayout layout, Device device)
    {
        using var scope = NewDisposeScope();
        _layout = layout;
        Device = device;
        _flat = zeros([layout.Length], ScalarType.Float32, device).DetachFromDisposeScope();
        foreach (WeightSpec spec in layout.Specs)
        {
            _parameters[spec.Name] = ViewOf(spec)
                .view(spec.Rows, spec.Columns)
                .detach()
                .requires_grad_()
                .DetachFromDisposeScope();
        }
    }

    public Device Device { get; }

    /// <summary>In the order of the layout. Read it after the forward pass, which may replace some.</summary>
    public Tensor[] Parameters => [.. _layout.Specs.Select(spec => this[spec])];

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

    public void Load(float[] weights)
    {
        if (Device.type == TorchSharp.DeviceType.CPU)
        {
            weights.CopyTo(_flat.AsSpan());
        }
        else
        {
            _flat.copy_(Tensors.From(weights, CPU, weights.Length));
        }

        foreach (RecurrentLayer layer in _modules.Keys)
        {
            CopyTo(layer);
        }
    }

    /// <summary>
    /// libtorch offers its fused recurrent kernels only as modules. Each keeps its own copy of the weights, as cuDNN wants them at the
    /// start of a buffer of their own, in its own order.
    /// </summary>
    public nn.Module ModuleOf(RecurrentLayer layer)
    {
        if (!_modules.TryGetValue(layer, out nn.Module? module))
        {
            _modules[layer] = module = layer.NewModule(Device);
            foreach ((string name, Tensor parameter) in module.named_parameters())
            {
                string own = layer.Specs[name].Name;
                _parameters[own].Dispose();
                _parameters[own] = parameter.DetachFromDisposeScope();
            }

            CopyTo(layer);
        }

        return module;
    }

    public void Dispose()
    {
        _flat.Dispose();
        foreach (IDisposable owned in _parameters.Values.Concat<IDisposable>(_modules.Values))
        {
            owned.Dispose();
        }
    }

    private void CopyTo(RecurrentLayer layer)
    {
        using var untracked = no_grad();
        foreach (WeightSpec spec in layer.Specs.Values)
        {
            this[spec].copy_(ViewOf(spec).view(this[spec].shape));
        }
    }

    private Tensor ViewOf(WeightSpec spec) => _flat.narrow(0, _layout[spec.Name].Start.Value, spec.Length);
}
