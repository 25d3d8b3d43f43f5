namespace TrafficTft;

/// <summary>One sensor's forecast for one time.</summary>
public readonly struct ForecastPoint
{
    private readonly Forecast _forecast;
    private readonly int _index;

    internal ForecastPoint(Forecast forecast, int index) => (_forecast, _index) = (forecast, index);

    /// <summary>The sensor's name.</summary>
    public string Sensor => _forecast.Data.Sensors[SensorIndex];

    /// <summary>The time of the last reading used.</summary>
    public DateTime Origin => _forecast.Data.Times[OriginStep];

    /// <summary>The start of the interval that is forecast.</summary>
    public DateTime Time => _forecast.Data.Times[OriginStep + Step];

    /// <summary>Steps ahead of the origin, from 1.</summary>
    public int Step => (_index % _forecast.Horizon) + 1;

    /// <summary>The point forecast, which is the median.</summary>
    public double Value => _forecast.ValueAt(_index, _forecast.MedianRank);

    /// <summary>What the data holds for that time, or NaN.</summary>
    public double Actual => _forecast.Data[SensorIndex, OriginStep + Step];

    internal int SensorIndex => _forecast.SensorIndices[_index / (_forecast.Horizon * _forecast.Origins.Count)];

    internal int OriginStep => _forecast.Origins[_index / _forecast.Horizon % _forecast.Origins.Count];

    /// <summary>The quantile at one of the forecast's levels.</summary>
    /// <exception cref="BadInputException">The forecast has no such level.</exception>
    public double Quantile(double level) => _forecast.ValueAt(_index, _forecast.RankOf(level));

    internal double AtRank(int rank) => _forecast.ValueAt(_index, rank);
}
