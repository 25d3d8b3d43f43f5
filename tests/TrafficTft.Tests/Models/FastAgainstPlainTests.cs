using TrafficTft.Plain;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

/// <summary>The library's TFT against the oracle, over random sizes and mixes of inputs. Each seed is one case.</summary>
[Collection(Alone.Name)]
public class FastAgainstPlainTests
{
    public FastAgainstPlainTests() => Libtorch.Start();

    public static MatrixTheoryData<int, string> Cases => new(Enumerable.Range(1, 40), [Backends.Vector, Backends.Torch]);

    [Theory]
    [MemberData(nameof(Cases))]
    public void Outputs_weights_and_gradients_agree(int seed, string backend)
    {
        using var scope = NewDisposeScope();
        var random = new SeededRandom(seed);
        TftArchitecture shape = RandomShape(random);
        WindowBatch batch = RandomBatch(shape.Inputs, random);
        var plain = new PlainTft(shape);
        foreach ((string name, Tensor parameter) in plain.Modules.Parameters)
        {
            double centre = name.EndsWith("norm.weight", StringComparison.Ordinal) ? 1 : 0;
            double spread = parameter.dim() == 2 ? 1 / Math.Sqrt(parameter.shape[1]) : 0.3;
            parameter
                .detach()
                .copy_(
                    Block
                        .Of(1, 1, (int)parameter.NumberOfElements, (_, _, _) => centre + (spread * random.Normal()))
                        .ToTensor(CPU)
                        .view(parameter.shape)
                );
        }

        Tensor direction = Block.Of(shape.Inputs.Horizon, batch.Count, shape.Outputs, (_, _, _) => random.Normal()).ToTensor(CPU);
        PlainOutput expected = plain.Forward(batch);
        (expected.Quantiles * direction).sum().backward();
        float[] weights = new WeightTranslation(shape, name => plain.Modules.Parameters[name]).ToFlat();

        PlainOutput actual = Backends.Trace(backend, shape, weights, batch);
        (_, float[] gradient) = Backends.Backpropagate(
            backend,
            shape,
            weights,
            batch,
            TorchLoss.Of(output => (output * direction).sum())
        );

        Assert.Equal(plain.Modules.Parameters.Values.Sum(parameter => parameter.NumberOfElements), weights.Length);
        Close.Within(1e-4, expected.Quantiles.ToArray(), actual.Quantiles.ToArray(), "quantiles");
        Close.Within(1e-4, expected.PastWeights.ToArray(), actual.PastWeights.ToArray(), "past weights");
        Close.Within(1e-4, expected.FutureWeights.ToArray(), actual.FutureWeights.ToArray(), "future weights");
        Close.Within(1e-4, expected.StaticWeights?.ToArray() ?? [0], actual.StaticWeights?.ToArray() ?? [0], "static weights");
        Close.Within(1e-4, stack(expected.Attention).ToArray(), stack(actual.Attention).ToArray(), "attention");
        var gradients = new WeightTranslation(shape, name =>
            plain.Modules.Parameters[name].grad ?? zeros_like(plain.Modules.Parameters[name])
        );
        Close.Gradients(1e-4, new WeightLayout(shape), gradients.ToFlat(), gradient);
    }

    [Theory]
    [InlineData(Backends.Vector)]
    [InlineData(Backends.Torch)]
    public void With_dropout_the_gradient_is_still_the_slope_of_the_loss(string backend)
    {
        using var scope = NewDisposeScope();
        var shape = new TftArchitecture(
            new(
                [
                    new("id", CovariateRole.Static, 3),
                    new("a", CovariateRole.Known),
                    new("b", CovariateRole.Observed),
                    new("c", CovariateRole.Observed),
                ],
                5,
                2
            ),
            8,
            4,
            2,
            3
        );
        WindowBatch batch = RandomBatch(shape.Inputs, new SeededRandom(3));
        float[] weights = new WeightLayout(shape).Initialise(seed: 1);
        (double Loss, float[] Gradient) At(float[] values, int masks) =>
            Backends.Backpropagate(
                backend,
                shape,
                values,
                batch,
                TorchLoss.Of(output => output.square().mean()),
                dropout: 0.3,
                masks
            );
        (double loss, float[] gradient) = At(weights, masks: 1);
        double slope = Math.Sqrt(gradient.Sum(value => (double)value * value));
        double Nudged(double by) =>
            At([.. weights.Zip(gradient, (weight, part) => (float)(weight + (by * part / slope)))], masks: 1).Loss;

        Assert.NotEqual(At(weights, masks: 2).Loss, loss);
        Assert.Equal(slope, (Nudged(1e-3) - Nudged(-1e-3)) / 2e-3, 0.01 * slope);
    }

    // The meta device rejects a stray CPU tensor in element-wise operations, which is as near to a GPU as a CPU can test.
    [Fact]
    public void A_training_pass_keeps_every_tensor_on_the_networks_device()
    {
        using var scope = NewDisposeScope();
        TrafficData data = new SimulatedCity { Sensors = 2, Steps = 100 }.Generate();
        var encoding = InputEncoding.Fit(InputSet.Standard, data, history: 4, horizon: 2);
        TftArchitecture shape = new Tft().ArchitectureFor(encoding.Layout());
        var layout = new WeightLayout(shape);
        var set = new WindowTrainingSet(data, encoding, 80, [90], new Tft());
        var network = new TorchNetwork(shape, layout, dropout: 0.1, META);
        WindowBatch batch = set.Draw(4, shards: 1, new SeededRandom(1))[0]();
        Tensor weights = Tensors.From(layout.Initialise(seed: 1), META, layout.Length).requires_grad_();

        Tensor output = network.Forward(weights, batch, DropoutMasks.At(0.1, new SeededRandom(1)));
        output.sum().backward();

        Assert.Equal(TorchSharp.DeviceType.META, output.device_type);
        Assert.Equal(TorchSharp.DeviceType.META, weights.grad!.device_type);
        Assert.ThrowsAny<Exception>(() => weights + ones(layout.Length));
    }

    // Every third real is a flag and every third has a few values, so that branches are shared.
    internal static WindowBatch RandomBatch(InputLayout layout, SeededRandom random)
    {
        int windows = 1 + random.Next(9);
        InputBlock Part(InputGroup group, int steps) =>
            new(Block.Of(steps, windows, group.Reals.Count, (_, _, column) => (column % 3) switch
                    {
                        0 => random.Normal(),
                        1 => random.Next(2),
                        _ => random.Next(5) - 1.5,
                    }), Block.Of(steps, windows, group.Categoricals.Count, (_, _, column) => random.Next(group.Categoricals[column].Classes)));
        return new WindowBatch
        {
            Static = Part(layout.Static, 1),
            Past = Part(layout.Past, layout.History),
            Future = Part(layout.Future, layout.Horizon),
            Actual = Block.Zeros(layout.Horizon, windows, 1),
        };
    }

    private static TftArchitecture RandomShape(SeededRandom random)
    {
        int Pick(params int[] choices) => choices[random.Next(choices.Length)];
        var variables = new List<InputVariable>();
        foreach (CovariateRole role in Enum.GetValues<CovariateRole>())
        {
            variables.AddRange(
                Enumerable
                    .Range(0, Pick(0, 0, 1, 3))
                    .Select(index => new InputVariable($"{role}_class_{index}", role, Pick(1, 2, 3, 7, 40)))
            );
            variables.AddRange(
                Enumerable.Range(0, Pick(0, 1, 3, 4, 18)).Select(index => new InputVariable($"{role}_real_{index}", role))
            );
        }

        if (!variables.Any(variable => variable.Role == CovariateRole.Known))
        {
            variables.Add(new InputVariable("position", CovariateRole.Known));
        }

        int hidden = Pick(5, 8, 16, 20, 33, 48);
        return new(
            new InputLayout(variables, Pick(1, 4, 19), Pick(1, 3, 6)),
            hidden,
            Pick(1, 4, 16, hidden, 40),
            Pick(1, 2, 3),
            Pick(1, 3, 7)
        );
    }
}
