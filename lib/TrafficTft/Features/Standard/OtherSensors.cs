using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The departures of the sensors that others read, and summaries of them that no single sensor can move far.</summary>
internal sealed class OtherSensors
{
    /// <summary>The whole network is summed up by at most this many sensors.</summary>
    private const int PanelSize = 64;

    /// <summary>In a summary, each member counts for no more than this many units from the median.</summary>
    private const double Reach = 2;

    private readonly TrafficData _data;
    private readonly StepRange _steps;
    private readonly Dictionary<string, float[]> _departures;

    public OtherSensors(TrafficData data, StandardEncoding encoding, MovingUsual usual, InputScope scope, int lookBack)
    {
        _data = data;
        _steps = scope.Steps.Widened(lookBack, 0);

        // A sensor whose noise is not known has no history yet, and stays out.
        LongProfiles profiles = encoding.Sites.Profiles;
        bool CanBeRead(string sensor) => data.Has(sensor) && profiles.BySensor.GetValueOrDefault(sensor) is { Noise: > 0 };
        string[] settled =
        [
            .. profiles
                .BySensor.Where(sensor => sensor.Value.Noise > 0)
                .Select(sensor => sensor.Key)
                .Order(StringComparer.Ordinal),
        ];
        string[] panel = Statistics.Thinned(settled, PanelSize);
        IEnumerable<string> neighbours =
            from sensor in scope.Sensors
            from lists in new[] { encoding.Sites.Linked, encoding.Sites.Correlated }
            from other in lists.GetValueOrDefault(data.Sensors[sensor]) ?? []
            select other;
        IEnumerable<string> candidates = encoding.Columns.Any(column => CandidateInputs.Names.Contains(column.Name))
            ? scope
                .Sensors.SelectMany(sensor => encoding.Sites.Candidates.GetValueOrDefault(data.Sensors[sensor]) ?? [])
                .Select(other => other.Sensor)
            : [];
        string[] needed = [.. panel.Union(neighbours).Union(candidates).Where(CanBeRead)];
        float[] DeparturesOf(int index) =>
            Array.ConvertAll(usual.Of(data.IndexOf(needed[index]), _steps).Departure.Over(_steps), value => (float)value);
        _departures = needed.Zip(scope.Map(needed.Length, fromShare: 0, toShare: 0.5, DeparturesOf)).ToDictionary();
        Network = new StepValues(_steps, Summary(panel, _steps));
    }

    /// <summary>The summary of all sensors.</summary>
    public StepValues Network { get; }

    /// <summary>The summary of the sensors that are listed for one sensor.</summary>
    public StepValues Among(IReadOnlyDictionary<string, string[]> lists, int sensor, StepRange steps) =>
        new(steps, Summary(lists.GetValueOrDefault(_data.Sensors[sensor]) ?? [], steps));

    /// <summary>One sensor's departures; all missing if it may not be read.</summary>
    public StepValues Of(string? sensor, StepRange steps)
    {
        float[]? departures = sensor is null ? null : _departures.GetValueOrDefault(sensor);
        double[] values = GC.AllocateUninitializedArray<double>(steps.Count);
        if (departures is null)
        {
            values.AsSpan().Fill(double.NaN);
        }
        else
        {
            TensorPrimitives.ConvertChecked<float, double>(departures.AsSpan(steps.First - _steps.First, steps.Count), values);
        }
        return new(steps, values);
    }

    /// <summary>The mean of values that are first held near their median. Fewer than three cannot outvote a fault, so zero gets a vote.</summary>
    private static double RobustMean(Span<double> room, int count)
    {
        if (count == 0)
        {
            return double.NaN;
        }

        Span<double> values = room[..count];
        double median = count switch
        {
            1 => 0,
            2 => Statistics.MedianInPlace([values[0], values[1], 0]),
            _ => Statistics.MedianInPlace(values),
        };
        double sum = 0;
        foreach (double value in values)
        {
            sum += double.ClampNative(value, median - Reach, median + Reach);
        }

        return sum / count;
    }

    private double[] Summary(IEnumerable<string> sensors, StepRange steps)
    {
        float[][] members = [.. sensors.Select(_departures.GetValueOrDefault).OfType<float[]>()];
        var summary = new double[steps.Count];
        Span<double> found = stackalloc double[members.Length + 1];
        for (int index = 0; index < summary.Length; index++)
        {
            int count = 0;
            foreach (float[] member in members)
            {
                found[count] = member[steps.First - _steps.First + index];
                count += double.IsNaN(found[count]) ? 0 : 1;
            }

            summary[index] = RobustMean(found, count);
        }

        return summary;
    }
}
