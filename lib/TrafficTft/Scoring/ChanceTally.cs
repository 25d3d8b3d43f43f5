namespace TrafficTft;

/// <summary>The running Brier score of some chances, and how often each fifth of the scale came true.</summary>
internal sealed class ChanceTally
{
    private const int Bins = 5;

    private readonly (long Count, double Chances, double Outcomes)[] _bins = new (long, double, double)[Bins];
    private double _squares;

    /// <summary>The mean of (chance - outcome)^2.</summary>
    public double Brier => _squares / _bins.Sum(bin => bin.Count);

    public IEnumerable<(double From, double To, long Count, double Chance, double Share)> Rows =>
        _bins.Select(
            (bin, index) =>
                ((double)index / Bins, (index + 1.0) / Bins, bin.Count, bin.Chances / bin.Count, bin.Outcomes / bin.Count)
        );

    public void Add(double chance, double outcome)
    {
        if (!double.IsNaN(chance + outcome))
        {
            ref (long Count, double Chances, double Outcomes) bin = ref _bins[Math.Min(Bins - 1, (int)(chance * Bins))];
            bin = (bin.Count + 1, bin.Chances + chance, bin.Outcomes + outcome);
            _squares += (chance - outcome) * (chance - outcome);
        }
    }

    public void Add(ChanceTally other)
    {
        _squares += other._squares;
        foreach ((int index, (long count, double chances, double outcomes)) in other._bins.Index())
        {
            _bins[index] = (_bins[index].Count + count, _bins[index].Chances + chances, _bins[index].Outcomes + outcomes);
        }
    }
}
