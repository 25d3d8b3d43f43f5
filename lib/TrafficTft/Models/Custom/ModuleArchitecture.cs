namespace TrafficTft;

/// <summary>A user's module as something that the training loop can take up.</summary>
internal sealed class ModuleArchitecture(CustomNetwork model, InputLayout inputs) : ITrainable<WindowBatch>
{
    /// <summary>Keeps the module's names apart from those of the other tensors in a model file.</summary>
    private const string Prefix = "module.";

    /// <summary>The deviation of the noise on a probe's weights, without which a layer that starts at zero would hide all before it.</summary>
    private const double ProbeNoise = 0.05;

    public ModuleInstance NewInstance(bool onGpu = false) => new(model, inputs, model.Seed, onGpu);

    public WeightLayout Layout()
    {
        using ModuleInstance module = NewInstance();
        var layout = new WeightLayout();
        foreach ((string name, long[] shape) in module.Parts)
        {
            int length = checked((int)shape.Aggregate(1L, (product, size) => product * size));
            layout.Add(new WeightSpec(Prefix + name, 1, 1, length, Initial.Zero));
        }

        return layout;
    }

    public float[] InitialWeights(WeightLayout layout, int seed)
    {
        using var module = new ModuleInstance(model, inputs, seed, onGpu: false);
        return module.ReadWeights();
    }

    public INetwork<WindowBatch> Start(WeightLayout layout, double dropout, bool onGpu)
    {
        using (ModuleInstance probed = NewInstance())
        {
            ModuleProbe.RequireIndependentWindows(probed, ProbeWeights(probed), model.Name);
        }

        return NewInstance(onGpu);
    }

    public string CodeKey()
    {
        using ModuleInstance module = NewInstance();
        return StoredFile.KeyOf(
            new
            {
                Options = ModelOptions.Describe(model),
                Shapes = ShapesOf(module),
                Answer = ModuleProbe.Answer(module, ProbeWeights(module)),
            }
        );
    }

    /// <summary>The shape of each parameter and buffer, as text.</summary>
    public static Dictionary<string, string> ShapesOf(ModuleInstance module) =>
        module.Parts.ToDictionary(part => part.Name, part => $"[{string.Join(", ", part.Shape)}]");

    private static float[] ProbeWeights(ModuleInstance fresh)
    {
        float[] weights = fresh.ReadWeights();
        var random = new SeededRandom(0);
        foreach (ref float weight in weights.AsSpan(..^fresh.StateLength))
        {
            weight += (float)(ProbeNoise * random.Normal());
        }

        return weights;
    }
}
