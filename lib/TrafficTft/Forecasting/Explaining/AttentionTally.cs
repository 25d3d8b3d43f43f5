namespace TrafficTft;

/// <summary>Averages attention weights and their entropy over batches, which arrive by sensor and then by origin.</summary>
internal sealed class AttentionTally(ForecastRequest request)
{
    private readonly int _windows = request.Sensors.Count * request.Origins.Count;
    private readonly List<double> _entropyByWindow = [];

    /// <summary>[head, query, position in the window]; empty for a network with no attention.</summary>
    public Block Mean { get; private set; } = Block.Zeros(0, 0, 0);

    public double[] EntropyByHead { get; private set; } = [];

    public IReadOnlyList<double> EntropyByWindow => _entropyByWindow;

    /// <summary>Each head's weights are [windows, queries, positions].</summary>
    public void Add(IReadOnlyList<Block> heads)
    {
        if (heads is not [var (_, windows, queries, positions), ..])
        {
            return;
        }

        (Mean, EntropyByHead) =
            Mean.Length > 0 ? (Mean, EntropyByHead) : (Block.Zeros(heads.Count, queries, positions), new double[heads.Count]);
        for (int window = 0, length = queries * positions; window < windows; window++)
        {
            double sum = 0;
            foreach ((int head, Block weights) in heads.Index())
            {
                double entropy = 0;
                for (int index = 0; index < length; index++)
                {
                    float weight = weights.Buffer[(window * length) + index];
                    Mean.Buffer[(head * length) + index] += weight / _windows;
                    entropy -= weight > 0 ? weight * MathF.Log(weight) / queries : 0;
                }

                EntropyByHead[head] += entropy / _windows;
                sum += entropy;
            }

            _entropyByWindow.Add(sum / heads.Count);
        }
    }
}
