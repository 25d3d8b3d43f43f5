namespace TrafficTft;

/// <summary>
/// Turns windows into rows for trees, one for each step ahead: the window's static inputs, the step's known inputs, the history at
/// the origin, and the observed inputs a little before it. A category is its code.
/// </summary>
internal sealed class TreeFeatures(InputLayout layout)
{
    private static readonly int[] Lags = [1, 2, 3, 5];

    private readonly int _observed = layout.Past.Reals.Count(input => input.Role == CovariateRole.Observed);

    public int Width => layout.Static.Count + layout.Past.Count + (Lags.Length * _observed) + _observed + layout.Future.Count + 1;

    /// <summary>[step, window, feature], for the batch's steps.</summary>
    public float[] Of(WindowBatch batch)
    {
        int steps = batch.Actual.Groups;
        int width = Width;
        int shared = width - layout.Future.Count - 1;
        var rows = new float[steps * batch.Count * width];
        var window = new float[shared];
        for (int row = 0; row < batch.Count; row++)
        {
            ReadWindow(batch, row, window);
            for (int place = 0; place < steps; place++)
            {
                Span<float> features = rows.AsSpan(((place * batch.Count) + row) * width, width);
                window.CopyTo(features);
                int step = batch.Steps?[place] ?? place;
                Copy(batch.Future, step, row, features[shared..]);
                features[^1] = LinearStart.DoublingOf(step);
            }
        }

        return rows;
    }

    /// <summary>The rows that have a target, as the departures that an earlier model leaves, weighted by their unit. Null if there is none.</summary>
    public TreeRows? Labelled(IEnumerable<WindowBatch> batches, TreesPredictor earlier)
    {
        List<float> features = [];
        List<float> labels = [];
        List<float> weights = [];
        foreach (WindowBatch batch in batches)
        {
            float[] rows = Of(batch);
            float[] sofar = earlier.Departures(rows);
            for (int row = 0; row < sofar.Length; row++)
            {
                float departure = (batch.Actual.Buffer[row] - batch.Centre.Buffer[row]) / batch.Spread.Buffer[row];
                if (float.IsFinite(departure))
                {
                    features.AddRange(rows.AsSpan(row * Width, Width));
                    labels.Add(departure - sofar[row]);
                    weights.Add(batch.Spread.Buffer[row]);
                }
            }
        }

        double mean = Statistics.Mean(weights.Select(weight => (double)weight));
        return labels.Count == 0 ? null : new([.. features], [.. labels], [.. weights.Select(weight => (float)(weight / mean))]);
    }

    private static Span<float> Copy(InputBlock block, int step, int row, Span<float> target)
    {
        foreach (Block values in (ReadOnlySpan<Block>)[block.Reals, block.Codes])
        {
            values.Buffer.AsSpan(((step * values.Rows) + row) * values.Columns, values.Columns).CopyTo(target);
            target = target[values.Columns..];
        }

        return target;
    }

    private void ReadWindow(WindowBatch batch, int row, Span<float> target)
    {
        int origin = layout.History - 1;
        target = Copy(batch.Static, 0, row, target);
        target = Copy(batch.Past, origin, row, target);

        // The observed inputs end a step's reals. Each gives its lags and its mean.
        Block past = batch.Past.Reals;
        for (int column = past.Columns - _observed, place = 0; column < past.Columns; column++)
        {
            foreach (int lag in Lags)
            {
                target[place++] = past[origin - lag, row, column];
            }

            target[place++] = (past[origin, row, column] + past[origin - 1, row, column] + past[origin - 2, row, column]) / 3;
        }
    }
}
