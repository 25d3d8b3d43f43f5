using TorchSharp;
using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// One copy of a user's module, as the training loop sees it. The flat weights hold its learned parameters, then its frozen ones and
/// its buffers, and are copied in before each pass. It serves one thread at a time.
/// </summary>
internal sealed class ModuleInstance : INetwork<WindowBatch>
{
    /// <summary>How many known classes stand in, one after another, for an unseen one.</summary>
    private const int StandIns = 8;

    private readonly CustomNetwork _model;
    private readonly Device _device;
    private readonly nn.Module<NetworkBatch, Tensor> _module;
    private readonly (string Name, Tensor Tensor)[] _parts;
    private readonly Tensor[] _learned;

    public ModuleInstance(CustomNetwork model, InputLayout inputs, int seed, bool onGpu)
    {
        _model = model;
        _device = Libtorch.DeviceOf(onGpu);
        Shape = new NetworkShape(inputs, model.Levels.Count);
        _module = Built(seed);
        (string Name, Tensor Tensor)[] parameters =
        [
            .. _module.named_parameters().Select(part => (part.name, (Tensor)part.parameter)),
        ];
        ILookup<bool, (string Name, Tensor Tensor)> byLearned = parameters.ToLookup(part => part.Tensor.requires_grad);
        _learned = [.. byLearned[true].Select(part => part.Tensor)];
        _parts = [.. byLearned[true], .. byLearned[false], .. _module.named_buffers()];
        StateLength = (int)_parts.Skip(_learned.Length).Sum(part => part.Tensor.NumberOfElements);
        BadInputException.ThrowUnless(
            _learned.Any(parameter => parameter.NumberOfElements > 0),
            $"The module of {model.Name} has no parameter to train. Give it a layer, or derive the model from CustomForecaster."
        );
    }

    public NetworkShape Shape { get; }

    public int StateLength { get; }

    /// <summary>Each parameter and buffer, in the order of the flat weights.</summary>
    public IEnumerable<(string Name, long[] Shape)> Parts => _parts.Select(part => (part.Name, part.Tensor.shape));

    /// <summary>The weights that the module holds now.</summary>
    public float[] ReadWeights() => Flat(_parts);

    public Block Evaluate(float[] weights, WindowBatch batch) => Evaluate(weights, batch, seed: 0);

    /// <summary>The seed matters only to a module that wrongly draws random numbers in evaluation.</summary>
    public Block Evaluate(float[] weights, WindowBatch batch, long seed)
    {
        // An instance is lent to any thread.
        Libtorch.Start();
        Block Pass(double standIn)
        {
            using var scope = NewDisposeScope();
            return Forward(weights, batch, standIn, seed, isTraining: false).ToBlock();
        }

        if (!NetworkBatch.HasUnseenClass(batch, Shape))
        {
            return Pass(0);
        }

        Block[] passes = [.. Enumerable.Range(0, StandIns).Select(place => Pass((place + 0.5) / StandIns))];
        return Block.Of(Shape.Horizon, batch.Count, Shape.Outputs, (step, window, level) =>
            passes.Average(pass => (double)pass[step, window, level])
        );
    }

    public LossSum Backpropagate(float[] weights, WindowBatch batch, LossFunction loss, SeededRandom random, float[] gradient)
    {
        using var scope = NewDisposeScope();
        Tensor output = Forward(weights, batch, random.NextDouble(), (long)random.NextBits(), isTraining: true);
        BadInputException.ThrowUnless(
            output.requires_grad,
            $"The output of {_model.Name} depends on none of its parameters, so it cannot learn. Check for a detach() or a no_grad()."
        );
        LossSum sum = CustomModel.Call(
            _model,
            () => "in its backward pass",
            () => TorchGradients.Backpropagate(output, _learned, loss, gradient)
        );
        if (StateLength > 0)
        {
            Flat(_parts[_learned.Length..]).CopyTo(weights.AsSpan(^StateLength));
        }

        return sum;
    }

    public void Dispose() => _module.Dispose();

    private static float[] Flat((string Name, Tensor Tensor)[] parts)
    {
        using var scope = NewDisposeScope();
        return cat([.. parts.Select(part => part.Tensor.detach().to_type(ScalarType.Float32).flatten())]).ToArray();
    }

    private nn.Module<NetworkBatch, Tensor> Built(int seed)
    {
        using DisposeScope scope = NewDisposeScope();
        nn.Module<NetworkBatch, Tensor> module = GlobalGenerator.Seeded(seed, () => _model.CallBuild(Shape))
            ?? throw new BadInputException($"Build of the model {_model.Name} gave null. Return a new module.");
        ModuleParts.RequireNew(module, _model.Name);
        ModuleParts.RequireRegistered(module, _model.Name);
        if (_device.type != DeviceType.CPU)
        {
            module.to(_device);
        }

        // The module may keep any tensor that its constructor made, so no scope, not even the caller's, may free them.
        scope.Detach(scope.DisposablesView);
        return module;
    }

    /// <summary>Raw outputs, [horizon, windows, levels].</summary>
    private Tensor Forward(float[] weights, WindowBatch batch, double standIn, long seed, bool isTraining)
    {
        Load(weights);
        var inputs = new NetworkBatch(batch, Shape, standIn, _device);

        // Gradients stay on in evaluation too. Without them libtorch's LSTM gives wrong values at some sizes.
        using var tracked = enable_grad();
        Tensor? Run()
        {
            _module.train(isTraining);
            return _module.call(inputs);
        }

        Tensor? output = GlobalGenerator.Seeded(seed, () => CustomModel.Call(_model, () => "in its forward pass", Run));
        BadInputException.ThrowUnless(
            output is { IsInvalid: false },
            $"The forward pass of {_model.Name} gave no tensor, or one that was disposed of. "
                + "If it has a dispose scope of its own, return the result through MoveToOuterDisposeScope()."
        );
        long[] expected = [batch.Count, Shape.Horizon, Shape.Outputs];
        BadInputException.ThrowUnless(
            output.shape.SequenceEqual(expected),
            $"The forward pass of {_model.Name} gave the shape [{string.Join(", ", output.shape)}]. "
                + $"It must be [windows, horizon, outputs], which here is [{string.Join(", ", expected)}]."
        );
        return output.to_type(ScalarType.Float32).transpose(0, 1);
    }

    private void Load(float[] weights)
    {
        using var untracked = no_grad();
        Tensor flat = Tensors.From(weights, _device, weights.Length);
        long start = 0;
        foreach ((string name, Tensor tensor) in _parts)
        {
            if (tensor.IsInvalid)
            {
                throw new BadInputException(
                    $"The module of {_model.Name} has disposed of or replaced '{name}'. Change a buffer in place, as copy_() does."
                );
            }

            tensor.copy_(flat.narrow(0, start, tensor.NumberOfElements).view(tensor.shape));
            start += tensor.NumberOfElements;
        }
    }
}
