using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>
/// The base of a network of your own, written as a TorchSharp module. Derive a record from it, and give its
/// <see cref="Forecaster.Name"/> and <see cref="Build"/>. It then gets the inputs, the training loop and the default budget of
/// <see cref="Tft"/>, and is calibrated, backtested and saved as the built-in models are. It needs libtorch to train and to forecast.
/// </summary>
/// <remarks>
/// The record may hold only options: public <c>int</c>, <c>double</c>, <c>bool</c> or enum properties with <c>get</c> and <c>init</c>.
/// The library seeds libtorch's global generator before each call of your code, and makes one such call at a time, so a seed gives the
/// same model beside other fits. What your code throws reaches the caller inside a <see cref="BadInputException"/> that names the model.
/// </remarks>
public abstract record CustomNetwork : WindowForecaster
{
    /// <summary>Sets the training options to those of <see cref="Tft"/>.</summary>
    protected CustomNetwork()
    {
        MaxEpochs = 10;
        Dropout = 0.1;
        OptionalBatchesPerEpoch = null;
    }

    internal sealed override bool IsCustom => true;

    /// <summary>They only make sense to the TFT's block of attention over sensors.</summary>
    internal sealed override IEnumerable<string> OmittedInputs => CandidateInputs.Names;

    internal sealed override Forecaster Defaults => CustomModel.DefaultsOf(this);

    /// <summary>
    /// Loads libtorch for this process, as the library does when it needs it. Call this before any TorchSharp code that you run
    /// yourself, outside a fit: on some systems TorchSharp cannot load libtorch alone, and it does not try twice.
    /// </summary>
    /// <exception cref="DllNotFoundException">It cannot be loaded; the message gives the cause and the remedy.</exception>
    public static void LoadLibtorch() => Libtorch.Start();

    internal sealed override void Validate()
    {
        CustomModel.Validate(this);
        base.Validate();
    }

    internal sealed override ITrainable<WindowBatch> ArchitectureFor(InputLayout inputs) => new ModuleArchitecture(this, inputs);

    internal sealed override WindowPredictor PredictorOf(InputEncoding encoding, float[] weights, TrainingHistory? training) =>
        new ModulePredictor(this, encoding, weights, training);

    internal sealed override Predictor Restore(PredictorState state, int horizon) => ModulePredictor.Restore(this, state);

    internal nn.Module<NetworkBatch, Tensor>? CallBuild(NetworkShape shape) =>
        CustomModel.Call(this, () => $"in {nameof(Build)}", () => Build(shape));

    /// <summary>
    /// Returns a new module with fresh weights. It maps a batch to a tensor [windows, horizon, outputs], in which each value is a scaled
    /// departure from the sensor's usual traffic: 0 forecasts the usual reading.
    /// </summary>
    /// <remarks>
    /// This is called many times, and each module must be made of new layers. The library moves the module to its device, switches it
    /// between training and evaluation, and disposes of it and of every tensor that a forward pass makes. It trains the registered
    /// parameters that require a gradient, and stores the other parameters and the buffers with them. In evaluation, a window's
    /// output must depend on that window alone. <see cref="NeuralForecaster.Dropout"/> acts only where you pass it to a layer.
    /// </remarks>
    /// <param name="shape">The sizes of the module's inputs and output.</param>
    protected abstract nn.Module<NetworkBatch, Tensor> Build(NetworkShape shape);
}
