using System.Diagnostics;

namespace TrafficTft.Reproductions;

/// <summary>Small measurements that the study notebooks make.</summary>
public static class Measures
{
    /// <summary>The size of the model's file, in kilobytes.</summary>
    public static double FileKilobytes(TrainedModel model)
    {
        ArgumentNullException.ThrowIfNull(model);
        DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-");
        try
        {
            string path = Path.Combine(folder.FullName, "model.ttft");
            model.Save(path);
            return new FileInfo(path).Length / 1e3;
        }
        finally
        {
            LockedFiles.Discard(folder);
        }
    }

    /// <summary>The median time of one forecast of the first sensor, from readings to calibrated quantiles, over half a second.</summary>
    public static double LatencyMilliseconds(TrainedModel model, TrafficData data)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        (var options, var times) = (
            new ForecastOptions { Sensors = [data.Sensors[0]], Origins = [data.Steps - 1 - model.Horizon] },
            new List<double>()
        );
        for (long begun = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(begun).TotalSeconds < 0.5; )
        {
            long start = Stopwatch.GetTimestamp();
            model.Forecast(data, options);
            times.Add(Stopwatch.GetElapsedTime(start).TotalMilliseconds);
        }

        return Statistics.Median(times);
    }

    /// <summary>Spearman's correlation: 1 if two lists rank their items alike, and 0 if their orders are unrelated.</summary>
    public static double RankCorrelation(IEnumerable<double> first, IEnumerable<double> second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return MathNet.Numerics.Statistics.Correlation.Spearman(first, second);
    }

    /// <summary>The median of the values that are not NaN.</summary>
    public static double Median(this IEnumerable<double> values)
    {
        ArgumentNullException.ThrowIfNull(values);
        return Statistics.Median(values);
    }
}
