namespace TrafficTft;

/// <summary>
/// How the steps ahead share the decoder's positions. The first position serves the next step alone, and each later one a longer
/// stretch, so that near steps are decoded finely and far ones coarsely.
/// </summary>
internal sealed class DecoderPlan
{
    public DecoderPlan(int horizon, int mostPositions)
    {
        int positions = Math.Min(horizon, mostPositions);
        var middles = new int[positions];
        var positionOfStep = new int[horizon];
        int start = 0;
        for (int position = 0; position < positions; position++)
        {
            // The stretches end at horizon^0, ..., horizon^1, but each holds a step and leaves one for every later stretch.
            double even = positions == 1 ? horizon : Math.Pow(horizon, (double)position / (positions - 1));
            int end = Math.Clamp((int)Math.Round(even), start + 1, horizon - (positions - 1 - position));
            middles[position] = (start + end - 1) / 2;
            positionOfStep.AsSpan(start..end).Fill(position);
            start = end;
        }

        Middles = middles;
        PositionOfStep = positionOfStep;
    }

    /// <summary>For each position, the step whose known inputs it reads, from 0.</summary>
    public IReadOnlyList<int> Middles { get; }

    public IReadOnlyList<int> PositionOfStep { get; }
}
