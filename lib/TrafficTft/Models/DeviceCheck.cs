using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>One training step of a network, on a device and on the CPU.</summary>
/// <param name="Model">The network's name.</param>
/// <param name="Difference">The larger relative difference, of the loss or of the whole gradient. It is NaN after a failure.</param>
/// <param name="Failure">What libtorch said, if the step did not run.</param>
internal sealed record DeviceCheck(string Model, double Difference, string? Failure = null)
{
    /// <summary>A recent GPU multiplies with ten bits of mantissa in its recurrent layers, which alone gives about a tenth of this.</summary>
    private const double Tolerance = 1e-2;

    public bool Agrees => Difference <= Tolerance;

    /// <summary>Checks the portable operations, and cuDNN's recurrent layers. Without a GPU, libtorch on the CPU stands in for it.</summary>
    public static DeviceCheck[] All(bool onGpu) => [Of(new Tft { Blend = false }, onGpu), Of(new Gru(), onGpu)];

    public static DeviceCheck Between(
        string model,
        (double Loss, float[] Gradient) expected,
        (double Loss, float[] Gradient) actual
    )
    {
        double ofLoss = Math.Abs(actual.Loss - expected.Loss) / Math.Abs(expected.Loss);
        double ofGradient =
            TensorPrimitives.Distance(actual.Gradient, expected.Gradient) / TensorPrimitives.Norm(expected.Gradient);
        return new DeviceCheck(model, Math.Max(ofLoss, ofGradient));
    }

    private static DeviceCheck Of(WindowForecaster model, bool onGpu)
    {
        TrafficData data = new SimulatedCity { Sensors = 4, Steps = 600 }.Generate();
        InputEncoding encoding = model.Selected(InputEncoding.Fit(model.Inputs, data, model.History, horizon: 4));
        var set = new WindowTrainingSet(data, encoding, trainingSteps: 500, validationOrigins: [550], model);
        WindowBatch batch = set.Draw(size: 32, shards: 1, new SeededRandom(1))[0]();
        ITrainable<WindowBatch> architecture = model.ArchitectureFor(encoding.Layout());
        WeightLayout layout = architecture.Layout();

        // Some layers start at zero, which would hide the gradients of all before them.
        var random = new SeededRandom(2);
        float[] weights = [.. layout.Initialise(seed: 1).Select(weight => weight + (float)(0.05 * random.Normal()))];

        (double Loss, float[] Gradient) Step(INetwork<WindowBatch> network)
        {
            var gradient = new float[weights.Length];
            return (network.Backpropagate(weights, batch, set.LossOn(batch), new SeededRandom(1), gradient).Total, gradient);
        }

        try
        {
            using INetwork<WindowBatch> onCpu = architecture.Start(layout, dropout: 0, onGpu: false);
            using INetwork<WindowBatch> onDevice = architecture is IArchitecture portable
                ? new TorchNetwork(portable, layout, dropout: 0, Libtorch.DeviceOf(onGpu))
                : architecture.Start(layout, dropout: 0, onGpu);
            return Between(model.Name, Step(onCpu), Step(onDevice));
        }
        catch (Exception error) when (error is ExternalException or InvalidOperationException or NotSupportedException)
        {
            return new DeviceCheck(model.Name, double.NaN, error.Message.Split('\n')[0].Trim());
        }
    }
}
