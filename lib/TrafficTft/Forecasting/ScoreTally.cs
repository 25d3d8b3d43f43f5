namespace TrafficTft;

/// <summary>Running sums for <see cref="Scores"/>. A forecast with no band gets NaN for the scores of the band.</summary>
internal sealed class ScoreTally(Forecast forecast)
{
    private readonly (int Lower, int Upper)? _band = forecast.Levels.Count > 1 ? (forecast.RankOf(0.1), forecast.RankOf(0.9)) : null;
    private int _count;
    private int _covered;
    private double _absolute;
    private double _squared;
    private double _pinball;
    private double _width;

    public void Add(ForecastPoint point)
    {
        (double actual, double value) = (point.Actual, point.Value);
        if (double.IsNaN(actual))
        {
            return;
        }

        _count++;
        _absolute += Math.Abs(actual - value);
        _squared += (actual - value) * (actual - value);
        if (_band is { } band)
        {
            (double lower, double upper) = (point.AtRank(band.Lower), point.AtRank(band.Upper));
            _pinball += (Scores.PinballLoss(actual, lower, 0.1) + Scores.PinballLoss(actual, value, 0.5) + Scores.PinballLoss(actual, upper, 0.9)) / 3;
            _covered += actual >= lower && actual <= upper ? 1 : 0;
            _width += upper - lower;
        }
    }

    public Scores ToScores()
    {
        double withBand = _band is null ? double.NaN : _count;
        return new Scores
        {
            Count = _count,
            Mae = _absolute / _count,
            Rmse = Math.Sqrt(_squared / _count),
            Pinball = _pinball / withBand,
            Coverage = _covered / withBand,
            Width = _width / withBand,
        };
    }
}
