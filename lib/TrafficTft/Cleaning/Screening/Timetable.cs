namespace TrafficTft;

/// <summary>
/// A sensor's latest long spells without change. One that comes at the same time each day or each week, as when a gate is shut, is how
/// the road is used. It excuses those times and no others, so faults do not make further faults normal.
/// </summary>
internal sealed class Timetable(TimeAxis times)
{
    private readonly int _day = times.StepsPerDay;
    private readonly int _week = times.StepsPerWeek;
    private readonly List<StepRange> _spells = [];
    private int _firstStep = -1;

    public void Add(StepRange spell)
    {
        _spells.RemoveAll(earlier => earlier.End < spell.First - (2 * _week));
        _spells.Add(spell);
    }

    /// <summary>Whether a spell lay here on both of the last two days or weeks, or on the only one that the sensor has had. Steps come in order.</summary>
    public bool Excuses(int step)
    {
        _firstStep = _firstStep < 0 ? step : _firstStep;
        return _spells.Count > 0 && (Recurs(step, _day) || Recurs(step, _week));
    }

    private bool Recurs(int step, int period) =>
        Covers(step - period, period) && (step - (2 * period) < _firstStep || Covers(step - (2 * period), period));

    private bool Covers(int step, int period)
    {
        foreach (StepRange spell in _spells)
        {
            if (spell.Contains(step) && spell.Count < period)
            {
                return true;
            }
        }

        return false;
    }
}
