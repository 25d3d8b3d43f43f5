using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>Every sensor's <see cref="RecentUsual"/> at one origin, and what one that lacks evidence can borrow from the others.</summary>
/// <param name="data">For its sensors and times.</param>
/// <param name="readingsOf">By sensor, screened as at the origin.</param>
/// <param name="calendar">From <see cref="RecentUsual.CalendarFor"/>.</param>
/// <param name="origin">The last step that may be read.</param>
/// <param name="remembered">By name, a model's <see cref="WeekLevels"/>.</param>
internal sealed class NetworkUsual(
    TrafficData data,
    Func<int, Series> readingsOf,
    DayCalendar calendar,
    int origin,
    Func<string, float[]?> remembered
)
{
    private readonly ConcurrentDictionary<int, RecentUsual> _own = new(concurrencyLevel: 1, capacity: 1);
    private readonly ConcurrentDictionary<int, SimilarSensors> _similar = new(concurrencyLevel: 1, capacity: 0);
    private readonly ConcurrentDictionary<int, Dictionary<int, Estimate>> _lentByStep = new(concurrencyLevel: 1, capacity: 0);

    public RecentUsual Of(int sensor) =>
        _own.GetOrAdd(sensor, _ => new(readingsOf(sensor), calendar, origin, remembered(data.Sensors[sensor])));

    /// <summary>What people are shown as usual: the sensor's own, or else borrowed.</summary>
    public Estimate At(int sensor, int step) =>
        Of(sensor).At(step) is { Exists: true } own ? own : Borrowed(sensor, step, asSunday: false);

    /// <summary>What similar sensors usually carry at a step, at this one's level.</summary>
    public Estimate Borrowed(int sensor, int step, bool asSunday)
    {
        Dictionary<int, Estimate> Lent(int _) =>
            SimilarSensors
                .CandidatesIn(data)
                .Select(other => (other, Usual: Of(other).At(step, asSunday)))
                .Where(loan => loan.Usual.Exists)
                .ToDictionary();

        Dictionary<int, Estimate> lent = _lentByStep.GetOrAdd(asSunday ? ~step : step, Lent);
        var weeks = StepRange.Between(Math.Max(0, origin + 1 - (RecentUsual.Weeks * data.Times.StepsPerWeek)), origin);
        return lent.Count == 0
            ? Estimate.None
            : _similar
                .GetOrAdd(sensor, _ => new(data, readingsOf, sensor, weeks))
                .Borrow(other => lent.GetValueOrDefault(other, Estimate.None));
    }
}
