namespace TrafficTft;

/// <summary>Scaled reals and category codes, each [steps, windows, columns].</summary>
internal readonly record struct InputBlock(Block Reals, Block Codes);

/// <summary>What a batch's outputs stand for. It is refilled for each batch, so that batches make little garbage.</summary>
internal abstract class TargetBatch
{
    /// <summary>The sensor and origin of each row.</summary>
    public Window[] Windows { get; private set; } = [];

    /// <summary>[horizon, windows, 1] in original units; NaN where nothing was observed.</summary>
    public Block Actual { get; set; }

    /// <summary>[horizon, windows, 1]: a raw output r stands for r * spread + centre.</summary>
    public Block Centre { get; set; }

    /// <summary>[horizon, windows, 1]</summary>
    public Block Spread { get; set; }

    public int Count => Actual.Rows;

    public int ObservedValues => Actual.Buffer.Take(Actual.Length).Count(value => !float.IsNaN(value));

    /// <summary>Makes room for these windows' targets, whose values are then undefined.</summary>
    public void Resize(Window[] windows, int horizon) =>
        (Windows, Actual, Centre, Spread) = (
            windows,
            Actual.Reuse(horizon, windows.Length, 1),
            Centre.Reuse(horizon, windows.Length, 1),
            Spread.Reuse(horizon, windows.Length, 1)
        );

    /// <summary>One raw output of [horizon, windows, levels], in original units.</summary>
    public double Unscale(Block raw, int step, int window, int level) =>
        (raw[step, window, level] * Spread[step, window, 0]) + Centre[step, window, 0];
}

/// <summary>A network's inputs and targets for some windows of one sensor each.</summary>
internal sealed class WindowBatch : TargetBatch
{
    /// <summary>One step of static inputs.</summary>
    public InputBlock Static { get; set; }

    /// <summary>The known inputs, then the observed ones, over the history.</summary>
    public InputBlock Past { get; set; }

    /// <summary>The known inputs over the horizon.</summary>
    public InputBlock Future { get; set; }

    /// <summary>The steps ahead, from 0, that the outputs and targets stand for; null for all of them.</summary>
    public int[]? Steps { get; set; }
}
