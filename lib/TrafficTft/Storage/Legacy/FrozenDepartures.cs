using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>How far readings lie from the usual ones, in the units of <see cref="Unit"/>. NaN where there is no reading to tell.</summary>
internal sealed class FrozenDepartures
{
    /// <summary>How far the unit follows the usual reading: 0 not at all, 1 in proportion.</summary>
    public const double Proportion = 0.8;
    public const double MostAboveMean = 4;

    private const int PeerCount = 4;
    private const int MostCorrelatedSteps = 4000;
    private const int MostCorrelatedSensors = 3000;
    private readonly TrafficData _data;
    private readonly Memo<Scale> _scales;

    public FrozenDepartures(TrafficData data, Version1Encoding encoding)
    {
        _data = data;
        _scales = new(data.Sensors.Count, sensor => encoding.Target.BySensor[data.Sensors[sensor]]);
        Usual = encoding.Usual.On(data, data.Holidays ?? encoding.Holidays, encoding.Horizon);
    }

    public Func<int, int, double> Usual { get; }

    public double this[int sensor, int step]
    {
        get
        {
            double reading = _data[sensor, step];
            double usual = double.IsNaN(reading) ? reading : Usual(sensor, step);
            return (reading - usual) / Unit(_scales[sensor], usual);
        }
    }

    /// <summary>The sensor's spread, scaled by how busy the time usually is, so that a day that runs a tenth light departs about equally by day and night.</summary>
    public static double Unit(Scale scale, double usual) =>
        scale.Spread * (1 + (Proportion * Math.Clamp((usual - scale.Centre) / LevelOf(scale), -1, MostAboveMean)));

    /// <summary>The size of a sensor's mean, kept away from zero.</summary>
    public static double LevelOf(Scale scale) => Math.Abs(scale.Centre) + (0.1 * scale.Spread);

    /// <summary>For each sensor, the others whose recent departures move most like its own.</summary>
    public Dictionary<string, string[]> Correlated()
    {
        int steps = Math.Min(_data.Steps, MostCorrelatedSteps);
        int[] sensors = _data.Sensors.Count is > 1 and <= MostCorrelatedSensors
            ? [.. Enumerable.Range(0, _data.Sensors.Count)]
            : [];
        float[][] rows =
        [
            .. sensors.Select(sensor =>
                Enumerable
                    .Range(_data.Steps - steps, steps)
                    .Select(step => double.IsNaN(this[sensor, step]) ? 0 : (float)this[sensor, step])
                    .ToArray()
            ),
        ];
        float[] lengths = [.. rows.Select(row => TensorPrimitives.Norm(row) + 1e-9f)];
        return sensors.ToDictionary(
            sensor => _data.Sensors[sensor],
            sensor =>
                sensors
                    .Where(other => other != sensor)
                    .OrderByDescending(other => TensorPrimitives.Dot(rows[sensor], rows[other]) / lengths[other])
                    .Take(PeerCount)
                    .Select(other => _data.Sensors[other])
                    .ToArray()
        );
    }

    /// <summary>One sensor's mean from one step to another, both included.</summary>
    public double Mean(int sensor, int first, int last)
    {
        (double sum, int count) = (0, 0);
        for (int step = Math.Max(first, 0); step <= last; step++)
        {
            (sum, count) =
                this[sensor, step] is var departure && double.IsNaN(departure) ? (sum, count) : (sum + departure, count + 1);
        }

        return sum / count;
    }

    /// <summary>By sensor and step, the mean over the sensors that are listed for it.</summary>
    public Func<int, int, double> Among(IReadOnlyDictionary<string, string[]> others)
    {
        var members = new Memo<int[]>(_data.Sensors.Count, sensor =>
            [.. (others.GetValueOrDefault(_data.Sensors[sensor]) ?? []).Where(_data.Has).Select(_data.IndexOf)]
        );
        return (sensor, step) => MeanOf(members[sensor], step);
    }

    /// <summary>By step, the mean over all sensors.</summary>
    public Memo<double> Network()
    {
        int[] all = [.. Enumerable.Range(0, _data.Sensors.Count)];
        return new(_data.Steps, step => MeanOf(all, step));
    }

    private double MeanOf(int[] sensors, int step)
    {
        (double sum, int count) = (0, 0);
        foreach (int sensor in sensors)
        {
            (sum, count) =
                this[sensor, step] is var departure && double.IsNaN(departure) ? (sum, count) : (sum + departure, count + 1);
        }

        return sum / count;
    }
}
