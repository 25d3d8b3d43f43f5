using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>The readings of some data that are not traffic. Each judgement rests on earlier readings of the same sensor alone.</summary>
internal sealed class Screening
{
    private const int MostNamedSensors = 10;
    private const int MostNamedStretches = 3;

    /// <summary>Data is immutable, so many forecasts from it can share one judgement.</summary>
    private static readonly ConditionalWeakTable<TrafficData, Screening> Known = [];

    private readonly TrafficData _data;

    private Screening(TrafficData data, Suspect[][] bySensor)
    {
        _data = data;
        BySensor = bySensor;
    }

    public TrafficData Data => _data;

    /// <summary>Each sensor's suspect stretches, in the order of time.</summary>
    public IReadOnlyList<IReadOnlyList<Suspect>> BySensor { get; }

    public static Screening Of(TrafficData data, CancellationToken cancellation = default) =>
        Known.GetValue(data, _ =>
            new(data, Cores.Map(data.Sensors.Count, sensor => Judge(data.Readings[sensor], data.Times), cancellation))
        );

    /// <summary>Finds fault with nothing.</summary>
    public static Screening Off(TrafficData data) => new(data, [.. data.Sensors.Select(_ => Array.Empty<Suspect>())]);

    /// <summary>The faults that can be told at an origin.</summary>
    public Screening At(int origin) =>
        new(_data, [.. BySensor.Select(suspects => suspects.Where(suspect => suspect.KnownAt <= origin).ToArray())]);

    /// <summary>One sensor's readings without the faults that can be told at an origin.</summary>
    public Series ReadingsAt(int sensor, int origin) =>
        BySensor[sensor].Count == 0
            ? _data.Readings[sensor]
            : _data
                .Readings[sensor]
                .Without(BySensor[sensor].Where(suspect => suspect.KnownAt <= origin).Select(suspect => suspect.Steps));

    /// <summary>The data with its suspect readings missing.</summary>
    public TrafficData Screened() => Without(_ => true);

    /// <summary>
    /// The data as it must look from each origin. A dead run is only told some hours after it began, so the origins before that
    /// still see it, and those after do not. Origins that may share one view come together.
    /// </summary>
    /// <param name="origins">In rising order.</param>
    /// <param name="sensors">The sensors whose readings will be read.</param>
    public IEnumerable<(TrafficData Data, int[] Origins)> Views(IReadOnlyList<int> origins, IEnumerable<int> sensors)
    {
        int[] rising = [.. origins];
        int[] turningPoints =
        [
            .. sensors
                .SelectMany(sensor => BySensor[sensor])
                .Where(suspect => IsUntoldAtAny(suspect, rising))
                .Select(suspect => suspect.KnownAt)
                .Distinct()
                .Order(),
        ];
        foreach (IGrouping<int, int> group in rising.GroupBy(origin => CountBelow(turningPoints, origin + 1)))
        {
            int[] sharing = [.. group];
            yield return (Without(suspect => suspect.KnownAt <= sharing[^1]), sharing);
        }
    }

    /// <summary>Whether some origin lies in a suspect stretch of the sensor that cannot be told yet.</summary>
    public bool ChangesBetween(int sensor, IReadOnlyList<int> origins)
    {
        int[] rising = BySensor[sensor].Count == 0 ? [] : [.. origins];
        return BySensor[sensor].Any(suspect => IsUntoldAtAny(suspect, rising));
    }

    /// <summary>How many of a sensor's readings are suspect.</summary>
    public int CountAt(int sensor) =>
        _data.Readings[sensor].CountObserved()
        - _data.Readings[sensor].Without(BySensor[sensor].Select(suspect => suspect.Steps)).CountObserved();

    /// <summary>Names the sensors with the latest faults, and their latest stretches.</summary>
    public IEnumerable<Diagnostic> Summary()
    {
        int[] faulty = [.. FaultySensors().OrderByDescending(sensor => BySensor[sensor].Max(suspect => suspect.Steps.End))];
        foreach (int sensor in faulty.Take(MostNamedSensors))
        {
            yield return Describe(sensor, MostNamedStretches);
        }

        if (faulty.Length > MostNamedSensors)
        {
            string[] others = [.. faulty.Skip(MostNamedSensors).Select(sensor => _data.Sensors[sensor])];
            yield return new(
                Finding.SuspectReadings,
                $"Suspect readings also count as missing at {Words.List(others)}. See {Setting.Inspect} for their dates.",
                others
            );
        }
    }

    /// <summary>A line for each sensor at fault, with every stretch.</summary>
    public IEnumerable<Diagnostic> InFull() => FaultySensors().Select(sensor => Describe(sensor, int.MaxValue));

    private static Suspect[] Judge(Series series, TimeAxis times)
    {
        List<Suspect> spikes = [];
        List<Suspect> runs = [];
        var spikeScreen = new SpikeScreen(times, spikes);
        var runScreen = new RunScreen(times, runs);
        for (int step = 0; step < series.Length; step++)
        {
            double value = series[step];
            if (!double.IsNaN(value) && spikeScreen.Accepts(step, value))
            {
                runScreen.Add(step, value);
            }
        }

        runScreen.EndRun();
        return [.. spikes.Concat(runs).OrderBy(suspect => suspect.Steps.First)];
    }

    private static int CountBelow(int[] rising, int limit)
    {
        int place = Array.BinarySearch(rising, limit);
        return place >= 0 ? place : ~place;
    }

    private static bool IsUntoldAtAny(Suspect suspect, int[] origins) =>
        CountBelow(origins, suspect.KnownAt) > CountBelow(origins, suspect.Steps.First);

    private IEnumerable<int> FaultySensors() => Enumerable.Range(0, BySensor.Count).Where(sensor => BySensor[sensor].Count > 0);

    private TrafficData Without(Func<Suspect, bool> isKnown) =>
        !FaultySensors().Any()
            ? _data
            : _data.WithSeries(
                _data.Readings.Zip(BySensor, (series, suspects) =>
                    suspects.Any(isKnown) ? series.Without(suspects.Where(isKnown).Select(suspect => suspect.Steps)) : series
                )
            );

    private Diagnostic Describe(int sensor, int mostStretches)
    {
        IReadOnlyList<Suspect> suspects = BySensor[sensor];
        string latest = string.Join("; ", suspects.TakeLast(mostStretches).Select(suspect => suspect.Describe(_data.Times)));
        int unnamed = suspects.Count - mostStretches;
        string earlier = unnamed > 0 ? $"; and {Words.Count(unnamed, "earlier fault")}, which inspect lists" : "";
        return new(
            Finding.SuspectReadings,
            $"'{Words.Excerpt(_data.Sensors[sensor])}' has suspect readings, which count as missing: {latest}{earlier}. "
                + $"If they are real traffic, give {Setting.KeepSuspect}.",
            _data.Sensors[sensor]
        );
    }
}
