namespace TrafficTft;

internal static class EventMasks
{
    /// <summary>With the readings missing that were taken during an event. All that learns what is usual reads this.</summary>
    public static TrafficData OutsideEvents(this TrafficData data)
    {
        var events = new PlacedEvents(data);
        if (events.IsEmpty)
        {
            return data;
        }

        Series Masked(Series series, int sensor)
        {
            StepRange[] read =
            [
                .. events.Of(sensor).Select(one => one.Steps).Where(steps => !double.IsNaN(series.Extremes(steps).Most)),
            ];
            return read.Length > 0 ? series.Without(read) : series;
        }

        Series[] masked = [.. data.Readings.Select(Masked)];
        return masked.SequenceEqual(data.Readings) ? data : data.WithSeries(masked);
    }
}
