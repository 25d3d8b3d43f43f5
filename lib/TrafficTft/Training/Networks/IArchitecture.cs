namespace TrafficTft;

/// <summary>A network that forecasts one sensor's window, written in <see cref="IOperations{T}"/>. It trains in vector code on the CPU, and on libtorch elsewhere.</summary>
internal interface IArchitecture : IPortableNetwork, ITrainable<WindowBatch>
{
    /// <summary>Enough windows that the work on the weights alone, which each shard repeats, is a small part of the whole.</summary>
    int ShardSize => 32;

    /// <summary>Asks for every weight once, and does the work that depends on weights alone.</summary>
    IForwardPass<T> Build<T>(IOperations<T> operations)
        where T : class;

    void IPortableNetwork.AskForWeights(IOperations<Panel> operations) => Build(operations);

    WeightLayout ITrainable<WindowBatch>.Layout() => new(this);

    INetwork<WindowBatch> ITrainable<WindowBatch>.Start(WeightLayout layout, double dropout, bool onGpu) =>
        onGpu ? new TorchNetwork(this, layout, dropout, Libtorch.DeviceOf(onGpu)) : new VectorNetwork(this, layout, dropout);
}

internal interface IForwardPass<T>
    where T : class
{
    /// <summary>Raw outputs, [horizon, windows, levels].</summary>
    T Forward(IOperations<T> operations, NetworkInputs<T> inputs);
}

/// <summary>Reals and category codes, each [steps, windows, columns], or null where there are none.</summary>
internal sealed record InputValues<T>(T? Reals, T? Codes)
    where T : class;

internal sealed record NetworkInputs<T>(InputValues<T> Static, InputValues<T> Past, InputValues<T> Future)
    where T : class
{
    public NetworkInputs(IOperations<T> operations, WindowBatch batch)
        : this(Load(operations, batch.Static), Load(operations, batch.Past), Load(operations, batch.Future)) =>
        Steps = batch.Steps;

    /// <summary>The steps ahead whose outputs are wanted; null for all. Only a network with a <see cref="StepHead{T}"/> is asked for fewer.</summary>
    public IReadOnlyList<int>? Steps { get; }

    /// <summary>The known inputs of those steps.</summary>
    public InputValues<T> Wanted(IOperations<T> operations)
    {
        T? Of(T? values) => values is null || Steps is null ? values : operations.Gather(values, Steps);
        return new(Of(Future.Reals), Of(Future.Codes));
    }

    private static InputValues<T> Load(IOperations<T> operations, InputBlock block) =>
        new(
            block.Reals.Columns == 0 ? null : operations.Constant(block.Reals),
            block.Codes.Columns == 0 ? null : operations.Constant(block.Codes)
        );
}
