namespace TrafficTft;

/// <summary>Scaled reals and category codes, each [steps, windows, columns].</summary>
internal readonly record struct InputBlock(Block Reals, Block Codes);

/// <summary>A network's inputs and targets for some windows. It is refilled for each batch, so that batches make no garbage.</summary>
internal sealed class WindowBatch
{
    /// <summary>One step of static inputs.</summary>
    public InputBlock Static { get; set; }

    /// <summary>The known inputs, then the observed ones, over the history.</summary>
    public InputBlock Past { get; set; }

    /// <summary>The known inputs over the horizon.</summary>
    public InputBlock Future { get; set; }

    /// <summary>[horizon, windows, 1] in original units; NaN where nothing was observed.</summary>
    public Block Actual { get; set; }

    /// <summary>[horizon, windows, 1]: a raw output r stands for r * spread + centre.</summary>
    public Block Centre { get; set; }

    /// <summary>[horizon, windows, 1]</summary>
    public Block Spread { get; set; }

    public int Count => Actual.Rows;
}
