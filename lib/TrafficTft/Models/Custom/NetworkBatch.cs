using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// The inputs of some windows, each of which is one sensor at one origin. Reals are scaled <c>float32</c> values with no gaps. Codes
/// are <c>int64</c> values from 0 to one less than the number of classes. The tensors are valid until the forward pass returns.
/// </summary>
/// <remarks>
/// Where a window has a class that training never saw, such as a new sensor, known classes stand in for it, and its forecast is the
/// mean of several forward passes.
/// </remarks>
public sealed class NetworkBatch
{
    /// <param name="batch">The windows.</param>
    /// <param name="shape">Their columns.</param>
    /// <param name="standIn">From 0 to below 1: how far along the known classes the one lies that replaces an unseen class.</param>
    /// <param name="device">Where the module is.</param>
    internal NetworkBatch(WindowBatch batch, NetworkShape shape, double standIn, Device device)
    {
        // [steps, windows, columns] to [windows, steps, columns]
        Tensor WindowsFirst(Block block) => block.ToTensor(device).transpose(0, 1).contiguous();
        Tensor Codes(InputBlock block, NetworkColumns columns) =>
            WindowsFirst(WithKnownClasses(block.Codes, columns, standIn)).to_type(ScalarType.Int64);

        StaticReals = WindowsFirst(batch.Static.Reals).squeeze(1);
        StaticCodes = Codes(batch.Static, shape.Static).squeeze(1);
        PastReals = WindowsFirst(batch.Past.Reals);
        PastCodes = Codes(batch.Past, shape.Past);
        FutureReals = WindowsFirst(batch.Future.Reals);
        FutureCodes = Codes(batch.Future, shape.Future);
    }

    /// <summary>The numbers that describe the sensor, as [windows, reals].</summary>
    public Tensor StaticReals { get; }

    /// <summary>The categories that describe the sensor, as [windows, categoricals].</summary>
    public Tensor StaticCodes { get; }

    /// <summary>The numbers of the history, as [windows, history, reals]. The last step is the origin.</summary>
    public Tensor PastReals { get; }

    /// <summary>The categories of the history, as [windows, history, categoricals].</summary>
    public Tensor PastCodes { get; }

    /// <summary>The numbers of the horizon, as [windows, horizon, reals].</summary>
    public Tensor FutureReals { get; }

    /// <summary>The categories of the horizon, as [windows, horizon, categoricals].</summary>
    public Tensor FutureCodes { get; }

    internal static bool HasUnseenClass(WindowBatch batch, NetworkShape shape) =>
        HasUnseenClass(batch.Static.Codes, shape.Static)
        || HasUnseenClass(batch.Past.Codes, shape.Past)
        || HasUnseenClass(batch.Future.Codes, shape.Future);

    private static bool HasUnseenClass(Block codes, NetworkColumns columns) =>
        Enumerable.Range(0, codes.Length).Any(index => codes.Buffer[index] >= columns.Classes[index % codes.Columns]);

    private static Block WithKnownClasses(Block codes, NetworkColumns columns, double standIn) =>
        Block.Of(codes.Groups, codes.Rows, codes.Columns, (step, window, column) =>
        {
            float code = codes[step, window, column];
            int classes = columns.Classes[column];
            return code < classes ? code : Math.Floor(standIn * classes);
        });
}
