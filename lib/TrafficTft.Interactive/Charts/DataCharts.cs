using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of readings.</summary>
public static class DataCharts
{
    /// <summary>One sensor's readings; by default the first sensor's last seven days.</summary>
    /// <param name="data">The readings.</param>
    /// <param name="sensor">Its name.</param>
    /// <param name="from">The first time to show.</param>
    /// <param name="days">How many of the axis's days to show.</param>
    public static GenericChart Plot(this TrafficData data, string? sensor = null, DateTime? from = null, int days = 7)
    {
        int index = data.IndexOf(sensor ??= data.Sensors[0]);
        int count = days * data.Times.StepsPerDay;
        int first = from is { } time ? data.Times.StepAt(time) : Math.Max(0, data.Steps - count);
        int[] steps = [.. Enumerable.Range(first, Math.Min(count, data.Steps - first))];
        return Figure
            .OverTime($"Sensor {sensor} over {data.Times.Describe(steps.Length)}", data)
            .Line("observed", steps.Select(step => data.Times[step]), steps.Select(step => data[index, step]), Figure.Colour(0))
            .ToChart();
    }

    /// <summary>The median by time of day with its 10-90% range, for one sensor or over all.</summary>
    public static GenericChart PlotDailyProfile(this TrafficData data, string? sensor = null)
    {
        int[] sensors = sensor is null ? [.. Enumerable.Range(0, data.Sensors.Count)] : [data.IndexOf(sensor)];
        IGrouping<double, int>[] slots =
        [
            .. Enumerable.Range(0, data.Steps).GroupBy(step => data.Times[step].TimeOfDay.TotalHours).OrderBy(slot => slot.Key),
        ];
        IEnumerable<double> Level(double level) =>
            slots.Select(slot => Statistics.Quantile(slot.SelectMany(step => sensors.Select(index => data[index, step])), level));
        double[] hours = [.. slots.Select(slot => slot.Key)];
        var figure = new Figure(
            $"The daily profile of {(sensor is null ? "all sensors" : $"sensor {sensor}")}",
            "Time of day (h)",
            $"Traffic ({data.Unit})",
            data.IsSimulated
        );
        figure.XAxis["dtick"] = 3;
        return figure
            .Band("10-90% of readings", hours, Level(0.1), Level(0.9), Figure.Colour(0))
            .Line("median", hours, Level(0.5), Figure.Colour(0))
            .ToChart();
    }
}
