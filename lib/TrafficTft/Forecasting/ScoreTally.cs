namespace TrafficTft;

/// <summary>Running sums for <see cref="Scores"/>. A forecast with no band gets NaN for the scores of the band.</summary>
internal sealed class ScoreTally(Forecast forecast)
{
    private readonly int[] _ranks = [.. forecast.ScoredLevels.Select(forecast.RankOf)];
    private int _count;
    private int _covered;
    private double _absolute;
    private double _squared;
    private double _pinball;
    private double _width;
    private double _symmetric;
    private double _mean;
    private double _squares;
    private (double Sum, int Count) _relative;
    private (double Sum, int Count) _scaled;

    public void Add(ForecastPoint point)
    {
        (double actual, double value) = (point.Actual, point.Value);
        if (double.IsNaN(actual))
        {
            return;
        }

        (double error, double naive, double fromMean) = (
            Math.Abs(actual - value),
            forecast.NaiveError(point.SensorIndex),
            actual - _mean
        );
        _mean += fromMean / ++_count;
        _squares += fromMean * (actual - _mean);
        _absolute += error;
        _squared += error * error;
        _symmetric += error == 0 ? 0 : 2 * error / (Math.Abs(actual) + Math.Abs(value));
        _relative = actual == 0 ? _relative : (_relative.Sum + (error / Math.Abs(actual)), _relative.Count + 1);
        _scaled = naive > 0 ? (_scaled.Sum + (error / naive), _scaled.Count + 1) : _scaled;
        foreach (int rank in _ranks)
        {
            _pinball += Scores.PinballLoss(actual, point.AtRank(rank), forecast.Levels[rank]) / _ranks.Length;
        }

        if (_ranks is [var first, .., var last])
        {
            double lower = point.AtRank(first);
            double upper = point.AtRank(last);
            _covered += actual >= lower && actual <= upper ? 1 : 0;
            _width += upper - lower;
        }
    }

    public Scores ToScores()
    {
        double withBand = _ranks.Length < 2 ? double.NaN : _count;
        return new Scores
        {
            Count = _count,
            Mae = _absolute / _count,
            Rmse = Math.Sqrt(_squared / _count),
            Mape = 100 * _relative.Sum / _relative.Count,
            Smape = 100 * _symmetric / _count,
            Mase = _scaled.Sum / _scaled.Count,
            R2 = _squares > 0 ? 1 - (_squared / _squares) : double.NaN,
            Pinball = _ranks.Length == 0 ? double.NaN : _pinball / _count,
            Coverage = _covered / withBand,
            Width = _width / withBand,
        };
    }
}
