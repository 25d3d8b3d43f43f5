namespace TrafficTft;

/// <summary>
/// The error that is expected inside a gap, from those at its two edges. Errors k steps apart are taken to correlate by a * phi^k,
/// where a is the share that is not plain noise.
/// </summary>
internal sealed class EdgeBridge
{
    private readonly double[] _errors;
    private readonly double _share;
    private readonly double _phi;

    /// <summary>The errors are shares of the sizes. Their correlation is measured as amounts, so that quiet hours do not set it.</summary>
    public EdgeBridge(double[] errors, double[] sizes)
    {
        _errors = errors;
        double[] scaled = [.. errors.Zip(sizes, (error, size) => error * Math.Sqrt(size))];
        double CorrelationAt(int lag) =>
            Statistics.Mean(scaled.Zip(scaled.Skip(lag), (earlier, later) => earlier * later))
            / Statistics.Mean(scaled.Select(error => error * error));
        double first = CorrelationAt(1);
        if (first > 0)
        {
            first = Math.Min(first, 0.99);
            _phi = Math.Clamp(double.MaxNumber(CorrelationAt(2) / first, 0), first, 0.99);
            _share = first / _phi;
        }
    }

    public double At(StepRange gap, int step)
    {
        double left = ErrorAt(gap.First - 1);
        double right = ErrorAt(gap.End);
        double toLeft = Correlation(step - gap.First + 1);
        double toRight = Correlation(gap.End - step);
        double across = Correlation(gap.Count + 1);
        return (((toLeft - (across * toRight)) * left) + ((toRight - (across * toLeft)) * right)) / (1 - (across * across));
    }

    private double Correlation(int steps) => _share * Math.Pow(_phi, steps);

    private double ErrorAt(int step) => (uint)step < (uint)_errors.Length && double.IsFinite(_errors[step]) ? _errors[step] : 0;
}
