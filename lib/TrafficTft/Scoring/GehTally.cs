namespace TrafficTft;

/// <summary>Counts the forecasts that GEH accepts, by step ahead. Each sensor's origins must come in rising order.</summary>
internal sealed class GehTally
{
    private static readonly TimeSpan Moving = TimeSpan.FromMinutes(15);

    private readonly TrafficData _data;
    private readonly IReadOnlyList<int> _origins;
    private readonly StepRange _places;
    private readonly int _horizon;
    private readonly GehOptions _options;
    private readonly double _toHourly;

    /// <summary>The origins in a moving window; 0 if the step does not divide it.</summary>
    private readonly int _length;
    private readonly Shares _single;
    private readonly Shares _moving;

    /// <summary>By sensor, the forecasts of the latest origins: [place modulo the length, step].</summary>
    private readonly double[]?[] _latest;

    /// <summary>By sensor, those of the first origins, whose windows begin in an earlier tally: [origin, step].</summary>
    private readonly double[]?[] _first;

    /// <param name="data">Counts or flows.</param>
    /// <param name="origins">All origins.</param>
    /// <param name="places">The places among those that this tally takes.</param>
    /// <param name="horizon">Steps in each forecast.</param>
    /// <param name="options">The thresholds.</param>
    public GehTally(TrafficData data, IReadOnlyList<int> origins, StepRange places, int horizon, GehOptions options)
    {
        _data = data;
        _origins = origins;
        _places = places;
        _horizon = horizon;
        _options = options;
        _toHourly = Geh.ToHourly(data) ?? throw new BadInputException(Geh.WhyNot(data)!);

        long ticks = data.Times.Step.Ticks;
        long length = Moving.Ticks % ticks == 0 ? Moving.Ticks / ticks : 0;
        _length = length <= origins.Count ? (int)length : 0;
        _single = new(horizon);
        _moving = new(horizon);
        _latest = new double[data.Sensors.Count][];
        _first = new double[data.Sensors.Count][];
    }

    /// <summary>Takes the point forecasts of one sensor from one origin. NaN marks one that was not made.</summary>
    public void Add(int sensor, int place, ReadOnlySpan<double> values)
    {
        for (int ahead = 0; ahead < _horizon; ahead++)
        {
            Count(_single, ahead, values[ahead], _data[sensor, _origins[place] + 1 + ahead]);
        }

        if (_length == 0)
        {
            return;
        }

        if (place - _places.First < _length - 1)
        {
            _first[sensor] ??= new double[(_length - 1) * _horizon];
            values.CopyTo(_first[sensor].AsSpan((place - _places.First) * _horizon));
        }

        AddToWindow(sensor, place, values);
    }

    /// <summary>Takes over the tally of the origins that follow those seen so far, and scores the windows that span both.</summary>
    public void Add(GehTally later)
    {
        _single.Add(later._single);
        _moving.Add(later._moving);
        int spanning = Math.Min(_length - 1, later._places.Count);
        for (int sensor = 0; sensor < _latest.Length; sensor++)
        {
            for (int index = 0; index < spanning; index++)
            {
                AddToWindow(sensor, later._places.First + index, later._first[sensor].AsSpan(index * _horizon, _horizon));
            }

            if (later._places.Count >= _length)
            {
                _latest[sensor] = later._latest[sensor];
            }
        }
    }

    /// <summary>At one step ahead, from 1, or pooled over all.</summary>
    public GehScores ToScores(int? step = null)
    {
        bool? Verdict(double share) => double.IsNaN(share) ? null : share > _options.Acceptance;
        double single = _single.At(step);
        double moving = _moving.At(step);
        return new(single, Verdict(single), moving, Verdict(moving));
    }

    private void AddToWindow(int sensor, int place, ReadOnlySpan<double> values)
    {
        double[] latest = _latest[sensor] ??= new double[_length * _horizon];
        values.CopyTo(latest.AsSpan(place % _length * _horizon));
        int start = place + 1 - _length;
        if (start < _places.First || _origins[place] - _origins[start] != _length - 1)
        {
            return;
        }

        // The mean of three 5-minute counts times 12 is their sum times 4.
        Series readings = _data.Readings[sensor];
        int firstTarget = _origins[start] + 1;
        for (int ahead = 0; ahead < _horizon; ahead++)
        {
            double value = 0;
            double actual = 0;
            for (int offset = 0; offset < _length; offset++)
            {
                value += latest[((start + offset) % _length * _horizon) + ahead];
                actual += readings[firstTarget + offset + ahead];
            }

            Count(_moving, ahead, value / _length, actual / _length);
        }
    }

    private void Count(Shares shares, int ahead, double value, double actual)
    {
        if (!double.IsNaN(value + actual))
        {
            shares.Add(ahead, Geh.Of(_toHourly * value, _toHourly * actual) < _options.Threshold);
        }
    }

    private sealed class Shares(int horizon)
    {
        private readonly long[] _accepted = new long[horizon];
        private readonly long[] _scored = new long[horizon];

        public void Add(int ahead, bool isAccepted)
        {
            _scored[ahead]++;
            _accepted[ahead] += isAccepted ? 1 : 0;
        }

        public void Add(Shares other)
        {
            for (int ahead = 0; ahead < _scored.Length; ahead++)
            {
                _scored[ahead] += other._scored[ahead];
                _accepted[ahead] += other._accepted[ahead];
            }
        }

        public double At(int? step) =>
            step is { } one ? (double)_accepted[one - 1] / _scored[one - 1] : (double)_accepted.Sum() / _scored.Sum();
    }
}
