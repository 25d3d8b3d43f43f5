namespace TrafficTft;

/// <summary>Takes the steps of one sensor's readings in order, and finds the stretches in which they are evenly spaced.</summary>
internal sealed class EvenSpacing(TimeAxis times)
{
    /// <summary>Gaps of one length do not follow each other this often by chance.</summary>
    private const int LeastTotals = 20;

    private readonly int _day = times.StepsPerDay;
    private int _last = -1;

    // The stretch under way.
    private int _first = -1;
    private int _length = 1;
    private int _even;
    private int _least;

    public List<LongerStretch> Found { get; } = [];

    public void Add(int step)
    {
        int gap = _last < 0 ? 1 : step - _last;
        if (_length == 1 || gap % _length != 0)
        {
            _first = _last;
            _length = gap > 1 && _day % gap == 0 ? gap : 1;
            _least = _length > 1 ? Math.Max(LeastTotals, _day / _length) : 0;
            _even = 0;
        }
        _last = step;
        if (_length > 1 && gap == _length && ++_even == _least)
        {
            Found.Add(new(default, _length, step));
        }
        if (_length > 1 && _even >= _least)
        {
            Found[^1] = Found[^1] with { Steps = StepRange.Between(_first, step) };
        }
    }
}
