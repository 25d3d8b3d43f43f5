namespace TrafficTft;

/// <summary>What one forecast adds to each score. NaN marks a score that it has no part in.</summary>
internal readonly struct PointErrors
{
    /// <param name="actual">The reading.</param>
    /// <param name="value">The point forecast.</param>
    /// <param name="naiveError">MASE's unit.</param>
    /// <param name="quantiles">One for each level. The band lies between the outermost.</param>
    /// <param name="levels">Rising.</param>
    public PointErrors(
        double actual,
        double value,
        double naiveError,
        ReadOnlySpan<double> quantiles,
        ReadOnlySpan<double> levels
    )
    {
        Actual = actual;
        Absolute = Math.Abs(actual - value);
        Symmetric = Absolute == 0 ? 0 : 2 * Absolute / (Math.Abs(actual) + Math.Abs(value));
        HasScale = naiveError > 0;
        Scaled = HasScale ? Absolute / naiveError : 0;
        Relative = actual == 0 ? 0 : Absolute / Math.Abs(actual);

        double pinball = 0;
        for (int rank = 0; rank < levels.Length; rank++)
        {
            pinball += Scores.PinballLoss(actual, quantiles[rank], levels[rank]);
        }

        Pinball = pinball / levels.Length;
        Width = levels.Length < 2 ? double.NaN : quantiles[^1] - quantiles[0];
        IsCovered = levels.Length >= 2 && actual >= quantiles[0] && actual <= quantiles[^1];
    }

    public double Actual { get; }
    public double Absolute { get; }
    public double Symmetric { get; }
    public double Relative { get; }
    public double Scaled { get; }
    public bool HasScale { get; }
    public double Pinball { get; }
    public double Width { get; }
    public bool IsCovered { get; }

    public static PointErrors Of(Forecast forecast, ForecastPoint point)
    {
        ReadOnlySpan<double> levels = forecast.ScoredLevels;
        Span<double> quantiles = stackalloc double[levels.Length];
        for (int rank = 0; rank < levels.Length; rank++)
        {
            quantiles[rank] = point.Quantile(levels[rank]);
        }

        return new(point.Actual, point.Value, forecast.NaiveError(point.SensorIndex), quantiles, levels);
    }
}

/// <summary>Running sums for <see cref="Scores"/>. Forecasts with no band get NaN for the scores of the band.</summary>
internal sealed class ScoreTally
{
    private int _count;
    private int _covered;
    private int _nonZero;
    private int _withScale;
    private double _absolute;
    private double _squared;
    private double _pinball;
    private double _width;
    private double _symmetric;
    private double _relative;
    private double _scaled;

    /// <summary>Of the readings, as Welford's update keeps it.</summary>
    private double _mean;

    /// <summary>The readings' squared deviations from their mean.</summary>
    private double _squares;

    /// <summary>A forecast with no reading is passed over.</summary>
    public void Add(in PointErrors errors)
    {
        if (double.IsNaN(errors.Actual))
        {
            return;
        }

        _count++;
        double fromMean = errors.Actual - _mean;
        _mean += fromMean / _count;
        _squares += fromMean * (errors.Actual - _mean);

        _absolute += errors.Absolute;
        _squared += errors.Absolute * errors.Absolute;
        _symmetric += errors.Symmetric;
        _relative += errors.Relative;
        _nonZero += errors.Actual == 0 ? 0 : 1;
        _scaled += errors.Scaled;
        _withScale += errors.HasScale ? 1 : 0;
        _pinball += errors.Pinball;
        _width += errors.Width;
        _covered += errors.IsCovered ? 1 : 0;
    }

    public void Add(ScoreTally other)
    {
        if (other._count == 0)
        {
            return;
        }

        // Chan's rule for the variance of two parts.
        double apart = other._mean - _mean;
        double share = (double)other._count / (_count + other._count);
        _squares += other._squares + (apart * apart * _count * share);
        _mean += apart * share;
        _count += other._count;

        _absolute += other._absolute;
        _squared += other._squared;
        _symmetric += other._symmetric;
        _relative += other._relative;
        _nonZero += other._nonZero;
        _scaled += other._scaled;
        _withScale += other._withScale;
        _pinball += other._pinball;
        _width += other._width;
        _covered += other._covered;
    }

    public Scores ToScores() =>
        new()
        {
            Count = _count,
            Mae = _absolute / _count,
            Rmse = Math.Sqrt(_squared / _count),
            Mape = 100 * _relative / _nonZero,
            Smape = 100 * _symmetric / _count,
            Mase = _scaled / _withScale,
            R2 = _squares > 0 ? 1 - (_squared / _squares) : double.NaN,
            Pinball = _pinball / _count,
            Coverage = double.IsNaN(_width) ? double.NaN : (double)_covered / _count,
            Width = _width / _count,
        };
}
