using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>How far a sensor's latest readings can be trusted, at a forecast's origin.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<SensorStatus>))]
public enum SensorStatus
{
    /// <summary>Nothing is amiss.</summary>
    Fine,

    /// <summary>The model was not trained on it.</summary>
    New,

    /// <summary>Screening has set aside some of its readings of the last day.</summary>
    Suspect,

    /// <summary>It has sent no reading for six hours, and for two steps.</summary>
    Stale,
}

/// <summary>One sensor's forecast for one time. In a forecast of totals, it is one group's for one period.</summary>
public readonly struct ForecastPoint
{
    private readonly Forecast _forecast;
    private readonly int _index;

    internal ForecastPoint(Forecast forecast, int index) => (_forecast, _index) = (forecast, index);

    /// <summary>The sensor's name.</summary>
    public string Sensor => _forecast.Data.Sensors[SensorIndex];

    /// <summary>The time of the last reading used.</summary>
    public DateTime Origin => _forecast.Source.Times[SourceStep];

    /// <summary>The start of the interval that is forecast.</summary>
    public DateTime Time => _forecast.Data.Times[OriginStep + Step];

    /// <summary><see cref="Origin"/> with its offset from UTC; null if the data's times have none.</summary>
    public DateTimeOffset? OriginWithOffset => _forecast.Source.Times.WithOffset(SourceStep);

    /// <summary><see cref="Time"/> with its offset, which tells apart the hour that the clocks repeat; null if the data's times have none.</summary>
    public DateTimeOffset? TimeWithOffset => _forecast.Data.Times.WithOffset(OriginStep + Step);

    /// <summary>Steps ahead of the origin, from 1.</summary>
    public int Step => (_index % _forecast.Horizon) + 1;

    /// <summary>The point forecast: the median of a single step, and the expected value of a total.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Value => _forecast.PointAt(_index);

    /// <summary>What the data holds for that time, or NaN.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Actual => _forecast.Data[SensorIndex, OriginStep + Step];

    /// <summary>The expected value. Unlike medians, these add up. NaN without <see cref="ForecastOptions.Details"/>.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Mean => _forecast.Details?[_index].Mean ?? double.NaN;

    /// <summary>The mean reading at this time of the week over the last eight weeks. NaN without <see cref="ForecastOptions.Details"/>.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Usual => _forecast.Details?[_index].Usual ?? double.NaN;

    /// <summary>That the reading lies beyond <see cref="ForecastOptions.Above"/> or <see cref="ForecastOptions.Below"/>. NaN without either.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Chance => _forecast.Chances?[_index] ?? double.NaN;

    /// <summary>The sensor's status, or the worst in its group. Null without <see cref="ForecastOptions.Details"/>.</summary>
    public SensorStatus? Status => _forecast.Details?[_index].Status;

    /// <summary>Each quantile under its column's name, such as q0.1.</summary>
    public IReadOnlyDictionary<string, double> Quantiles => _forecast.Levels.ToDictionary(Forecast.LabelOf, Quantile);

    internal int SensorIndex => _forecast.SensorIndices[_index / (_forecast.Horizon * _forecast.Origins.Count)];

    /// <summary>Which of the forecast's origins it is from.</summary>
    internal int OriginIndex => _index / _forecast.Horizon % _forecast.Origins.Count;

    internal int OriginStep => _forecast.Origins[OriginIndex];

    internal int SourceStep => _forecast.Source.Origins[OriginIndex];

    /// <summary>The quantile at one of the forecast's levels.</summary>
    /// <exception cref="BadInputException">The forecast has no such level.</exception>
    public double Quantile(double level) => _forecast.ValueAt(_index, _forecast.RankOf(level));

    internal double AtRank(int rank) => _forecast.ValueAt(_index, rank);
}
