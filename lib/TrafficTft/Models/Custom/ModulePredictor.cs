using System.Text.Json;

namespace TrafficTft;

/// <summary>A user's trained module. It holds only numbers, and builds the module anew for each request.</summary>
internal sealed class ModulePredictor(CustomNetwork model, InputEncoding encoding, float[] weights, TrainingHistory? training)
    : WindowPredictor(model, encoding, weights, training)
{
    private const int BatchSize = 128;

    private readonly ModuleArchitecture _architecture = new(model, encoding.Layout());

    public override string Summary
    {
        get
        {
            using ModuleInstance module = _architecture.NewInstance();
            return Words.Count(Weights.Length - module.StateLength, "parameter") + Encoding.HolidayNote;
        }
    }

    /// <exception cref="BadInputException">The registered module is not the one that was trained.</exception>
    public static WindowPredictor Restore(CustomNetwork model, PredictorState state)
    {
        Stored stored = state.Read<Stored>();
        PredictorState network = state with { Settings = stored.Network };
        using ModuleInstance module = new ModuleArchitecture(model, network.Read<Inputs>().Encoding.Layout()).NewInstance();
        Dictionary<string, string> shapes = ModuleArchitecture.ShapesOf(module);
        foreach (string name in stored.Shapes.Keys.Union(shapes.Keys))
        {
            string before = stored.Shapes.GetValueOrDefault(name, "absent");
            string now = shapes.GetValueOrDefault(name, "absent");
            if (before != now)
            {
                throw Changed(model, $"'{name}' was {before} and is now {now}");
            }
        }

        WindowPredictor predictor = WindowPredictor.Restore(model, network);
        return ModuleProbe.Gives(module, predictor.Weights, stored.Answer)
            ? predictor
            : throw Changed(model, "the same weights and inputs now give other outputs");
    }

    public override PredictorState Save()
    {
        using ModuleInstance module = _architecture.NewInstance();
        PredictorState network = base.Save();
        var stored = new Stored(network.Settings, ModuleArchitecture.ShapesOf(module), ModuleProbe.Answer(module, Weights));
        return PredictorState.Of(stored, network.Tensors);
    }

    // Forward passes take turns, so more threads would only wait.
    public override double[] Predict(ForecastRequest request)
    {
        using ModuleInstance module = _architecture.NewInstance();
        return new WindowForecasts(Encoding, request).Predict(Levels.Count, BatchSize, threads: 1, batch =>
            Finite(module.Evaluate(Weights, batch), batch, request.Data)
        );
    }

    public override Block Evaluate(WindowBatch batch)
    {
        using ModuleInstance module = _architecture.NewInstance();
        return module.Evaluate(Weights, batch);
    }

    private static BadInputException Changed(CustomNetwork model, string how) =>
        new(
            $"The module of {model.Name} has changed since this model was saved: {how}. "
                + "Register the code that it was trained with, or train it again."
        );

    private Block Finite(Block output, WindowBatch batch, TrafficData data)
    {
        int index = Array.FindIndex(output.Buffer, value => !float.IsFinite(value));
        if (index < 0)
        {
            return output;
        }

        Window window = batch.Windows[index / output.Columns % output.Rows];
        throw new BadInputException(
            $"The module of {Options.Name} gave a value that is not finite for '{data.Sensors[window.Sensor]}' from {data.Times.Format(window.Origin)}. "
                + "Check it for a division by zero, or the root or logarithm of a negative number."
        );
    }

    /// <summary>A file holds no code, so it holds the module's shapes and its answer to a probe, by which a change shows.</summary>
    private sealed record Stored(JsonElement Network, Dictionary<string, string> Shapes, float[] Answer);

    /// <summary>The part of a network's settings that its module is built from.</summary>
    private sealed record Inputs(InputEncoding Encoding);
}
