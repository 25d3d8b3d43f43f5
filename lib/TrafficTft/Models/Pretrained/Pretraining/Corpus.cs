namespace TrafficTft;

/// <summary>One set of readings at one step length, laid out for drawing examples.</summary>
internal sealed record CorpusSet(
    TimeAxis Times,
    SensorPast[] Sensors,
    NetworkPast Network,
    LikeDays WithHolidays,
    LikeDays WithoutHolidays
)
{
    public static CorpusSet Of(TrafficData data)
    {
        var plain = new LikeDays(data.Times, data.Steps, holidays: null);
        return new(
            data.Times,
            [.. data.Readings.Select(series => new SensorPast(series, data.Steps, data.Times.StepsPerDay))],
            NetworkPast.Of(data.Readings, plain.Calendar, new StepRange(0, data.Steps)),
            data.Holidays is null ? plain : new(data.Times, data.Steps, data.Holidays),
            plain
        );
    }
}

/// <summary>All that is learned from: the given data, screened, with its variants. It says how often each is drawn.</summary>
internal sealed class Corpus
{
    /// <summary>The share of the examples that each range of step lengths gets, however much data it has.</summary>
    private static readonly (int MostMinutes, double Share)[] StepShares =
    [
        (2, 0.02),
        (10, 0.2),
        (30, 0.26),
        (60, 0.45),
        (720, 0.04),
        (int.MaxValue, 0.03),
    ];

    private readonly double[] _cumulativeShares;

    /// <exception cref="BadInputException">No sensor has readings on two days.</exception>
    public Corpus(IReadOnlyList<TrafficData> data, CancellationToken cancellation)
    {
        TrafficData[] screened = Cores.Map(data.Count, index => Screened(data[index], cancellation), cancellation);
        TrafficData[] given =
        [
            .. screened.Concat(Variants.Occupancies(screened)).Select(WithoutShortSensors).OfType<TrafficData>(),
        ];
        BadInputException.ThrowUnless(
            given.Length > 0,
            "No sensor has two days of readings, so there is nothing to learn from. Give more data."
        );

        CorpusSet[] SetsOf(int index) =>
            [
                .. Variants
                    .AtOtherSteps(given[index], new SeededRandom(index))
                    .Prepend(given[index])
                    .Select(WithoutShortSensors)
                    .OfType<TrafficData>()
                    .Select(CorpusSet.Of),
            ];
        Sets = [.. Cores.Map(given.Length, SetsOf, cancellation).SelectMany(sets => sets)];

        Dictionary<int, double> totals = Sets.GroupBy(RangeOf).ToDictionary(range => range.Key, range => range.Sum(SizeOf));
        double sum = 0;
        _cumulativeShares = [.. Sets.Select(set => sum += StepShares[RangeOf(set)].Share * SizeOf(set) / totals[RangeOf(set)])];
    }

    public CorpusSet[] Sets { get; }

    public CorpusSet Draw(SeededRandom random)
    {
        int place = Array.BinarySearch(_cumulativeShares, random.NextDouble() * _cumulativeShares[^1]);
        return Sets[Math.Min(Sets.Length - 1, place < 0 ? ~place : place)];
    }

    private static int RangeOf(CorpusSet set) =>
        Array.FindIndex(StepShares, range => set.Times.Step.TotalMinutes <= range.MostMinutes);

    /// <summary>The sensors of one city are much alike, and a year has all the seasons. So more of either counts for less and less.</summary>
    private static double SizeOf(CorpusSet set) =>
        Math.Sqrt(set.Sensors.Length * Math.Min(1, set.Times.Count / (365.0 * set.Times.StepsPerDay)));

    private static TrafficData Screened(TrafficData data, CancellationToken cancellation)
    {
        TrafficData screened = Screening.Of(data, cancellation).Screened();
        return screened with { Holidays = screened.Holidays ?? LearnedHolidays.Of(screened, cancellation) };
    }

    private static TrafficData? WithoutShortSensors(TrafficData data)
    {
        int least = Math.Max(10, 2 * data.Times.StepsPerDay);
        string[] kept = [.. data.Sensors.Where((_, sensor) => data.Readings[sensor].CountObserved() >= least)];
        return kept.Length == 0 ? null : data.Only(kept);
    }
}
