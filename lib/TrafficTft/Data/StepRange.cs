namespace TrafficTft;

/// <summary>Consecutive steps. They may start before the data and end after it.</summary>
internal readonly record struct StepRange(int First, int Count)
{
    /// <summary>The step after the last.</summary>
    public int End => First + Count;

    /// <summary>Both ends are included.</summary>
    public static StepRange Between(int first, int last) => new(first, last - first + 1);

    public bool Contains(int step) => step >= First && step < End;

    public StepRange Widened(int before, int after) => new(First - before, before + Count + after);

    public StepRange Earlier(int steps) => new(First - steps, Count);

    /// <summary>The steps that both ranges hold; there may be none.</summary>
    public StepRange Within(StepRange other)
    {
        int first = Math.Max(First, other.First);
        return new(first, Math.Max(0, Math.Min(End, other.End) - first));
    }

    public double[] Map(Func<int, double> valueAt)
    {
        var values = new double[Count];
        for (int index = 0; index < Count; index++)
        {
            values[index] = valueAt(First + index);
        }

        return values;
    }
}
