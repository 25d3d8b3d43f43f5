using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>
/// Writes the pretrained network's inputs, one forecast at a time. Each is a ratio or is in the sensor's own unit, so none depends on
/// the size of its readings. Weights are trained for exactly these inputs: see <see cref="PretrainedWeights"/> before changing one.
/// </summary>
internal sealed class LikeDayInputs
{
    /// <summary>A day is read at the step itself, and as means over four ever wider stretches around it.</summary>
    private const int Widths = 5;

    private const int Near = 1;

    /// <summary>The readings before the origin are read as means over a step, three steps, an hour, six hours, a day and a week.</summary>
    private const int Spans = 6;

    private const int LastHour = 2;
    private const int LastDay = 4;
    private const int LastWeek = 5;

    /// <summary>The weights of the days in the usual value fall by this factor from one to the next.</summary>
    private const double Ageing = 0.93;

    private const double MostAheadDays = 45;

    private readonly LikeDay[] _days = new LikeDay[LikeDays.Most];

    /// <summary>[day, width], and after the widths the network's index around that time.</summary>
    private readonly double[] _around = new double[LikeDays.Most * (Widths + 1)];

    private readonly double[] _usual = new double[Widths + 1];
    private readonly double[] _lately = new double[Spans];
    private readonly double[] _networkLately = new double[Spans];
    private readonly int[] _spans = new int[Spans];

    private LikeDays _calendar = null!;
    private SensorPast _sensor = null!;
    private RunningSums _network = null!;
    private DayFacts _originDay = null!;
    private SensorScale _scale;
    private double _networkFloor;
    private int _sensors;
    private int _first;
    private int _networkFirst;
    private int _origin;
    private int _day;
    private int _hour;

    /// <summary>The days of the latest forecast, in the order of the network's attention.</summary>
    public ArraySegment<LikeDay> Days { get; private set; }

    /// <summary>Whether any of those days is of the kind that was forecast.</summary>
    public bool HasLikeDay { get; private set; }

    /// <summary>Moves to a sensor and an origin. A sensor that has fallen silent is forecast from its last reading, and so further ahead.</summary>
    /// <param name="calendar">The data's days.</param>
    /// <param name="sensor">The sensor.</param>
    /// <param name="network">Null for a sensor on its own.</param>
    /// <param name="origin">The last step that may be read.</param>
    /// <param name="first">The first one.</param>
    public void MoveTo(LikeDays calendar, SensorPast sensor, NetworkPast? network, int origin, int first = 0)
    {
        _calendar = calendar;
        _sensor = sensor;
        _first = Math.Max(first, sensor.First);
        _origin = sensor.Readings.Latest(origin);
        if (_origin < 0)
        {
            return;
        }

        _day = calendar.Calendar.Slots;
        _hour = Math.Max(1, _day / 24);
        _originDay = calendar.DayOf(_origin);
        _scale = sensor.ScaleAt(_first, _origin);
        _sensors = network?.Sensors[calendar.DayOf(origin).Day.Index] ?? 0;
        _network = _sensors > 1 ? network!.Index : sensor.Readings;
        _networkFloor = 0.05 * (_sensors > 1 ? NetworkPast.One : _scale.Size);
        _networkFirst = Math.Max(_sensors > 1 ? first + _day : _first, origin - NetworkReach(_day));
        ReadOnlySpan<int> spans = [1, 3, Math.Max(6, _hour), Math.Max(12, 6 * _hour), _day, 7 * _day];
        spans.CopyTo(_spans);
        for (int span = 0; span < Spans; span++)
        {
            _lately[span] = sensor.Readings.Mean(_origin + 1 - spans[span], _origin, _first);
            _networkLately[span] = _network.Mean(_origin + 1 - spans[span], _origin, _networkFirst);
        }
    }

    /// <summary>How many steps before an origin the network's index is read.</summary>
    public static int NetworkReach(int stepsPerDay) => LikeDays.RecentReach * stepsPerDay;

    /// <summary>Writes one row: the forecast of a step after the origin.</summary>
    public void Write(int target, LikeDayBatch batch, int row)
    {
        Days = ArraySegment<LikeDay>.Empty;
        HasLikeDay = false;
        batch.Usual[row] = double.NaN;
        batch.Unit[row] = 0;
        batch.ContextOf(row).Clear();
        if (_origin >= 0)
        {
            DayFacts day = _calendar.DayOf(target);
            int slot = day.Day.SlotOf(target);
            ReadDays(_calendar.Choose(day, slot, StepRange.Between(_first, _origin), _days));
            FindUsual(day);
            for (int index = 0; index < Days.Count; index++)
            {
                WriteDay(index, day, target, new(batch.DayOf(row, index)));
            }

            WriteContext(day, slot, target - _origin, new(batch.ContextOf(row)));
            batch.Usual[row] = _usual[Near];
            batch.Unit[row] = _scale.Unit;
        }

        batch.Finish(row, Days.Count);
    }

    /// <summary>(a - b) / (a + b), which is about half the log of their ratio, and stays within 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Contrast(double first, double second, double floor) =>
        (first - second) / (Math.Abs(first) + Math.Abs(second) + (2 * floor));

    /// <summary>The share by which a value grows if it changes as one mean did to another.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Growth(double now, double then, double floor) =>
        double.MinNative(3, (now - then) / (Math.Abs(then) + floor));

    /// <summary>Reads each chosen day around its step, and keeps those that have a reading near it.</summary>
    private void ReadDays(int chosen)
    {
        int near = _hour / 4;
        ReadOnlySpan<int> reaches = [0, near, (2 * near) + 1, 3 * _hour, 12 * _hour];

        // The latest day may end at the origin. The wide stretches of all days then move back alike, so that they still compare.
        int room = chosen == 0 ? 0 : _origin - _days[0].Step;
        int kept = 0;
        foreach (LikeDay day in _days.AsSpan(0, chosen))
        {
            Span<double> around = _around.AsSpan(kept * (Widths + 1), Widths + 1);
            int reach = Math.Min(near, Math.Min(_origin - day.Step, day.Step - _first));
            around[Near] = _sensor.Readings.Mean(day.Step - reach, day.Step + reach, _first);
            if (double.IsNaN(around[Near]))
            {
                continue;
            }

            around[0] = _sensor.Readings.Mean(day.Step, day.Step, _first);
            for (int width = Near + 1; width < Widths; width++)
            {
                int last = Math.Min(_origin, day.Step + Math.Min(reaches[width], room));
                around[width] = _sensor.Readings.Mean(last - (2 * reaches[width]), last, _first);
            }

            int networkLast = Math.Min(_origin, day.Step + Math.Min(_hour, room));
            around[Widths] = _network.Mean(networkLast - (2 * _hour), networkLast, _networkFirst);
            _days[kept++] = day;
        }

        Days = new(_days, 0, kept);
    }

    /// <summary>A weighted mean over the days, mostly of those of the target's kind. The network forecasts the departure from it.</summary>
    private void FindUsual(DayFacts target)
    {
        Span<double> totals = stackalloc double[Widths + 1];
        Array.Clear(_usual);
        double age = 1;
        for (int index = 0; index < Days.Count; index++, age *= Ageing)
        {
            CalendarDay day = _days[index].Facts.Day;
            double likeness =
                day.Weekday == target.Day.Weekday ? 2
                : day.Kind == target.Day.Kind ? 1
                : day.IsRestDay == target.Day.IsRestDay ? 0.1
                : 0.005;
            for (int width = 0; width <= Widths; width++)
            {
                double value = _around[(index * (Widths + 1)) + width];
                if (!double.IsNaN(value))
                {
                    _usual[width] += age * likeness * value;
                    totals[width] += age * likeness;
                }
            }
        }

        for (int width = 0; width <= Widths; width++)
        {
            _usual[width] /= totals[width];
        }

        _usual[Near] =
            Days.Count > 0 ? _usual[Near] : _sensor.Readings.Mean(Math.Max(_first, _origin + 1 - _day), _origin, _first);
    }

    private void WriteDay(int index, DayFacts target, int targetStep, Cursor inputs)
    {
        (DayFacts facts, int step, DayRole role) = _days[index];
        ReadOnlySpan<double> around = _around.AsSpan(index * (Widths + 1), Widths + 1);
        double perUnit = 1 / _scale.Unit;
        double floor = 0.05 * _scale.Size;

        // What the origin is to the target, this step is to that day.
        int start = step - (targetStep - _origin);
        Span<double> then = stackalloc double[Spans];
        Span<double> networkThen = stackalloc double[Spans];
        for (int span = 0; span < Spans; span++)
        {
            then[span] = _sensor.Readings.Mean(start + 1 - _spans[span], start, _first);
            networkThen[span] = _network.Mean(start + 1 - _spans[span], start, _networkFirst);
        }

        inputs.Add((around[0] - _usual[Near]) * perUnit);
        for (int width = Near; width < Widths; width++)
        {
            inputs.Add((around[width] - _usual[width]) * perUnit);
        }

        for (int span = 0; span < Spans; span++)
        {
            inputs.Add((_lately[span] - then[span]) * perUnit);
        }

        double value = around[Near] * perUnit;
        inputs.Add(value * Growth(_lately[LastHour], then[LastHour], floor));
        inputs.Add(value * Growth(_lately[LastDay], then[LastDay], floor));
        inputs.Add(value * Growth(_lately[LastWeek], then[LastWeek], floor));
        inputs.Add(value * Growth(_networkLately[1], networkThen[1], _networkFloor));
        inputs.Add(value * Growth(_networkLately[LastDay], networkThen[LastDay], _networkFloor));

        for (int span = 0; span < Spans; span++)
        {
            inputs.Add(10 * Contrast(_networkLately[span], networkThen[span], _networkFloor));
        }

        inputs.Add(10 * Contrast(around[Widths], _usual[Widths], _networkFloor));
        inputs.Add(5 * Contrast(_lately[LastDay], then[LastDay], floor));
        inputs.Add(5 * Contrast(around[Near], _usual[Near], floor));
        inputs.Add(double.IsNaN(then[1]));
        inputs.Add(double.IsNaN(then[LastDay]));
        inputs.Add(facts.Day.Kind == target.Day.Kind);
        inputs.Add(facts.Weekday == target.Weekday);
        inputs.Add(start >= 0 && _calendar.Calendar.DayOf(start).Kind == _originDay.Day.Kind);
        inputs.Add(facts.Weekday == (int)DayOfWeek.Monday);
        inputs.Add(facts.Weekday == (int)DayOfWeek.Friday);
        inputs.Add(facts.Weekday == (int)DayOfWeek.Saturday);
        inputs.Add(facts.Weekday == (int)DayOfWeek.Sunday);
        inputs.Add(facts.Day.IsHoliday);
        inputs.Add(facts.IsBeforeHoliday || facts.IsAfterHoliday);
        inputs.Add(
            facts.IsChristmasWeek ? 1
            : facts.Festive >= 0 ? 0.3
            : 0
        );
        inputs.Add(MathF.Log(1 + ((float)(_origin - step) / _day)) - 2);
        inputs.Add(role == DayRole.AYearAgo ? (target.Day.Date.DayNumber - facts.Day.Date.DayNumber == 364 ? 2 : 1) : 0);
        inputs.Add(
            role == DayRole.SameDate ? 1
            : role == DayRole.SameDayFromEaster ? -1
            : 0
        );
    }

    private void WriteContext(DayFacts target, int slot, int ahead, Cursor inputs)
    {
        double usual = _usual[Near];
        double perUnit = 1 / _scale.Unit;
        for (int back = 0; back < 4; back++)
        {
            inputs.Add((_sensor.Readings.Mean(_origin - back, _origin - back, _first) - usual) * perUnit / 3);
        }

        for (int span = 1; span < Spans; span++)
        {
            inputs.Add((_lately[span] - usual) * perUnit / 3);
        }

        for (int width = Near + 1; width < Widths; width++)
        {
            inputs.Add((_usual[width] - usual) * perUnit / 3);
        }

        (double median, double spread, int alike) = OnLikeDays(target);
        HasLikeDay = alike > 0;
        inputs.Add((median - usual) * perUnit);
        inputs.Add(spread * perUnit);
        inputs.Add(usual * perUnit / 5);
        inputs.Add(_scale.Size * perUnit / 5);

        ahead = Math.Min(ahead, (int)(MostAheadDays * _day));
        inputs.Add(usual / _scale.Size);
        inputs.Add(5 * spread / (Math.Abs(usual) + (0.05 * _scale.Size)));
        inputs.Add(_scale.Roughness * perUnit);
        inputs.Add(median == 0);
        inputs.Add(Math.Log(ahead) / 2);
        inputs.Add(Math.Log((double)ahead / _day) / 2);
        inputs.Add(2.0 / ahead);
        inputs.Add(Math.Log(_day / 24.0) / 2);
        inputs.Add(Math.Log(Math.Clamp(_sensors, 1, 128)) / 2);
        inputs.Add(Math.Sqrt(alike) / 2);
        inputs.Add(Math.Sqrt(Days.Count) / 3);
        inputs.Add(alike == 0);
        inputs.Add(double.IsNaN(_lately[LastWeek]));
        WriteClock(slot, harmonics: 4, ref inputs);
        WriteClock(_originDay.Day.SlotOf(_origin), harmonics: 1, ref inputs);
        inputs.AddOneHot(target.Weekday, 7);
        inputs.AddOneHot(target.Festive, DayFacts.FestiveParts);
        inputs.Add(target.Day.IsHoliday);
        inputs.Add(target.IsBeforeHoliday);
        inputs.Add(target.IsAfterHoliday);
        inputs.Add(_calendar.KnowsHolidays);
        inputs.Add(target.Day.Index == _originDay.Day.Index);
        inputs.Add(_originDay.Day.Kind == DayKind.Saturday);
        inputs.Add(_originDay.Day.Kind == DayKind.Sunday);
        inputs.Add(_originDay.Day.IsHoliday);
        inputs.Add(_originDay.IsChristmasWeek);
        inputs.Add(target.Day.IsRestDay);
    }

    private void WriteClock(int slot, int harmonics, ref Cursor inputs)
    {
        for (int harmonic = 1; harmonic <= harmonics; harmonic++)
        {
            // The middle of the step, so that all step lengths agree.
            (double sine, double cosine) = double.SinCosPi(2 * harmonic * (slot + 0.5) / _day);
            inputs.Add(_day > 2 * harmonic ? sine : 0);
            inputs.Add(_day > 2 * harmonic ? cosine : 0);
        }
    }

    /// <summary>Over the latest days of the target's kind: the median, the mean distance from it, and how many there are.</summary>
    private (double Median, double Spread, int Count) OnLikeDays(DayFacts target)
    {
        Span<double> values = stackalloc double[10];
        int count = 0;
        for (int index = 0; index < Days.Count && count < values.Length; index++)
        {
            if (_days[index].Facts.Day.Kind == target.Day.Kind)
            {
                values[count++] = _around[(index * (Widths + 1)) + Near];
            }
        }

        double median = Statistics.MedianInPlace(values[..count]);
        double distance = 0;
        foreach (double value in values[..count])
        {
            distance += Math.Abs(value - median);
        }

        return (median, distance / count, count);
    }

    /// <summary>Writes inputs one after another.</summary>
    private ref struct Cursor(Span<float> inputs)
    {
        private readonly Span<float> _inputs = inputs;
        private int _next;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(double value) => _inputs[_next++] = (float)value;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(bool flag) => _inputs[_next++] = flag ? 1 : 0;

        public void AddOneHot(int choice, int choices)
        {
            for (int other = 0; other < choices; other++)
            {
                Add(other == choice);
            }
        }
    }
}
