using TorchSharp;

namespace TrafficTft;

/// <summary>Trains an architecture, from fresh weights unless others are given: in vector code on the CPU, and on libtorch elsewhere.</summary>
internal static class WindowNetworks
{
    public static (float[] Weights, TrainingHistory History) Train(
        IArchitecture architecture, WindowTrainingSet set, NeuralForecaster options, TrainingRun run, float[]? start = null)
    {
        torch.Device device = Libtorch.Resolve(run.Device);
        using var scope = torch.NewDisposeScope();
        var layout = new WeightLayout(architecture);
        float[] initial = start ?? layout.Initialise(options.Seed);
        INetwork<WindowBatch> network = device.type == DeviceType.CPU
            ? new VectorNetwork(architecture, layout, initial, options.Dropout)
            : new TorchNetwork(architecture, layout, initial, options.Dropout, device);
        TrainingHistory history = new Trainer<WindowBatch>(network, set, options, run).Train();
        return (network.Weights.ToArray(), history);
    }
}
