namespace TrafficTft;

/// <summary>A parameter of the shape [groups, rows, columns], and the distribution of its initial values.</summary>
internal sealed record WeightSpec(string Name, int Groups, int Rows, int Columns, Initial Initial)
{
    public int Length => Groups * Rows * Columns;
}

/// <summary>Initial values: a constant, plus a normal draw, plus a uniform one on [-Bound, Bound].</summary>
internal readonly record struct Initial(double Constant = 0, double Deviation = 0, double Bound = 0)
{
    public static Initial Zero => default;

    public static Initial One => new(Constant: 1);

    public static Initial Kaiming(int fanIn) => new(Deviation: Math.Sqrt(2.0 / fanIn));

    public static Initial Xavier(int fanIn, int fanOut) => new(Bound: Math.Sqrt(6.0 / (fanIn + fanOut)));

    /// <summary>PyTorch's default for linear and recurrent layers.</summary>
    public static Initial ByFanIn(int fanIn) => new(Bound: 1 / Math.Sqrt(fanIn));

    public float Draw(SeededRandom random) =>
        (float)(Constant + (Deviation > 0 ? Deviation * random.Normal() : 0) + (Bound > 0 ? random.Between(-Bound, Bound) : 0));
}
