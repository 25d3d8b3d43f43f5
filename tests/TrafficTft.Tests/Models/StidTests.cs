using static TorchSharp.torch;

namespace TrafficTft.Tests;

[Collection(Alone.Name)]
public class StidTests
{
    private static readonly InputLayout Inputs = new(
        [
            new("sensor", CovariateRole.Static, 5),
            new("slot", CovariateRole.Known, 24),
            new("usual", CovariateRole.Known),
            new("departure", CovariateRole.Observed),
        ],
        history: 6,
        horizon: 2
    );

    private static readonly StidArchitecture Shape = new(Inputs, EmbeddingSize: 4, Layers: 2, Outputs: 3);

    // The window, two identities, two layers of two maps 12 wide, the known real and category ahead, and a map for each step.
    [Fact]
    public void Its_parameters_are_as_many_as_its_description_gives() =>
        Assert.Equal(
            (6 * ((2 * 4) + 4)) + ((5 + 24) * 4) + (2 * 2 * ((12 * 12) + 12)) + (12 + 12) + (24 * 12) + (2 * ((12 * 3) + 3)),
            new WeightLayout(Shape).Length
        );

    [Fact]
    public void Vector_code_gives_the_gradient_that_libtorch_does()
    {
        Libtorch.Start();
        using var scope = NewDisposeScope();
        var layout = new WeightLayout(Shape);
        WindowBatch batch = FastAgainstPlainTests.RandomBatch(Inputs, new SeededRandom(4));
        float[] GradientOf(string backend) => Backends.GradientOfSquares(backend, Shape, layout.Initialise(1), batch);

        Close.Gradients(1e-5, layout, GradientOf(Backends.Torch), GradientOf(Backends.Vector));
    }
}
