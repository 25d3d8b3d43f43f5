namespace TrafficTft;

/// <summary>Runs a user's module on made-up windows, to learn what its code does.</summary>
internal static class ModuleProbe
{
    /// <summary>The probed window has a neighbour on each side, as a module could read along the batch in either direction.</summary>
    private const int Windows = 3;
    private const int Probed = 1;

    /// <summary>Shares of the largest output by which rounding may change it.</summary>
    private const double RoundingInOneProcess = 1e-5;
    private const double RoundingBetweenMachines = 1e-3;

    /// <summary>The outputs [horizon, levels] of one fixed window.</summary>
    public static float[] Answer(ModuleInstance module, float[] weights) => Answer(module, weights, neighbours: 1, seed: 1);

    /// <summary>Whether the module still gives an answer that was stored, perhaps on another machine.</summary>
    public static bool Gives(ModuleInstance module, float[] weights, float[] stored) =>
        Agree(stored, Answer(module, weights), RoundingBetweenMachines);

    /// <summary>A forecast's batch holds consecutive origins, so a module that mixes windows would read the future.</summary>
    /// <exception cref="BadInputException">A window's output depends on something besides that window.</exception>
    public static void RequireIndependentWindows(ModuleInstance module, float[] weights, string model)
    {
        float[] answer = Answer(module, weights);
        BadInputException.ThrowUnless(
            Agree(answer, Answer(module, weights, neighbours: 1, seed: 2), RoundingInOneProcess),
            $"The module of {model} gives other outputs each time that it is evaluated. "
                + "Use an nn.Dropout layer, or pass 'training' to functional.dropout, and keep no state between passes."
        );
        BadInputException.ThrowUnless(
            Agree(answer, Answer(module, weights, neighbours: 2, seed: 1), RoundingInOneProcess),
            $"The module of {model} mixes the windows of a batch, so a forecast could read the future from a later window. "
                + "The first axis holds the windows: give a recurrent layer 'batchFirst: true', and transpose for a layer that takes steps first."
        );
    }

    private static float[] Answer(ModuleInstance module, float[] weights, int neighbours, long seed)
    {
        NetworkShape shape = module.Shape;
        var ofProbed = new SeededRandom(0);
        var ofOthers = new SeededRandom(neighbours);
        double Draw(int window) => (window == Probed ? ofProbed : ofOthers).NextDouble();
        InputBlock Part(NetworkColumns columns, int steps) =>
            new(
                Block.Of(steps, Windows, columns.Reals.Count, (_, window, _) => Draw(window)),
                Block.Of(steps, Windows, columns.Classes.Count, (_, window, column) =>
                    Math.Floor(Draw(window) * columns.Classes[column])
                )
            );
        var batch = new WindowBatch
        {
            Static = Part(shape.Static, 1),
            Past = Part(shape.Past, shape.History),
            Future = Part(shape.Future, shape.Horizon),
        };
        batch.Resize(new Window[Windows], shape.Horizon);
        Block output = module.Evaluate(weights, batch, seed);
        return Block.Of(shape.Horizon, 1, shape.Outputs, (step, _, level) => output[step, Probed, level]).Buffer;
    }

    private static bool Agree(float[] first, float[] second, double share)
    {
        double tolerance = share * first.Where(float.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        return first.Length == second.Length
            && first.Zip(second, (one, other) => one.Equals(other) || Math.Abs(one - other) <= tolerance).All(agree => agree);
    }
}
