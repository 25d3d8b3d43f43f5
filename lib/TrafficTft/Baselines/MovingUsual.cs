using System.Numerics;
using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>One sensor's usual traffic over some steps, and its departures from it.</summary>
/// <param name="Usual">The usual reading; NaN where nothing at all is known of the sensor.</param>
/// <param name="Size">The sensor's mean absolute reading of late.</param>
/// <param name="Unit">The size of a typical departure at that step.</param>
/// <param name="Departure">(reading - usual) / unit, squashed. NaN in a gap, and while the sensor has no history for that time.</param>
/// <param name="LeastUnit">What a departure is divided by where the unit is smaller.</param>
internal sealed record SensorUsual(StepValues Usual, StepValues Size, StepValues Unit, StepValues Departure, double LeastUnit);

/// <summary>Estimates to set beside the usual traffic, by step.</summary>
/// <param name="Profile">The long profile as it was learned, unless the road has since left the levels that training saw.</param>
/// <param name="LevelledProfile">The same at the level of the last two weeks.</param>
/// <param name="LastWeeks">The median of the same weekday in the last four weeks.</param>
/// <param name="LikeDays">The median of the last five working days, or rest days.</param>
/// <param name="OtherKind">What a Sunday would bring; on a holiday, what its weekday would have brought.</param>
internal sealed record OtherBaselines(
    double[] Profile,
    double[] LevelledProfile,
    double[] LastWeeks,
    double[] LikeDays,
    double[] OtherKind
);

/// <summary>
/// The usual traffic, which follows the road. A day's is the long profile at the level of the last two weeks, moved toward the median
/// of the same weekday in the last four. No step's value rests on a reading that is less than a horizon older, so it serves any origin.
/// </summary>
internal sealed class MovingUsual
{
    /// <summary>Departures are squashed into this many units.</summary>
    public const double MostDeparture = 40;

    private const int LevelDays = 14;

    /// <summary>With fewer recent days than this, the stored level makes up the number.</summary>
    private const int LeastLevelDays = 3;

    /// <summary>The long profile counts for as much as this many recent weeks.</summary>
    private const double ProfileWeeks = 3;

    /// <summary>The share of the unit that follows the time of day, so that a day that runs a tenth light departs about equally by night.</summary>
    private const double Proportion = 0.75;

    /// <summary>A count cannot depart by less than about half a vehicle, however steady it has been.</summary>
    private const double LeastCountUnit = 0.5;

    /// <summary>A week with under a hundredth of today's traffic has no shape to scale up.</summary>
    private const double MostScale = 100;

    private readonly TrafficData _data;
    private readonly LongProfiles _profiles;
    private readonly int _lookBack;
    private readonly EarlierDays?[] _earlier;

    /// <summary>Prepares for any sensor over any part of <paramref name="steps"/>.</summary>
    public MovingUsual(TrafficData data, LongProfiles profiles, int horizon, StepRange steps)
    {
        _data = data;
        _profiles = profiles;
        int day = profiles.Slots;
        _lookBack = horizon + ((EarlierDays.MostDays + 3) * day);
        Calendar = new DayCalendar(data.Times, steps.Widened(_lookBack, 2 * day), data.Holidays, profiles.KnowsHolidays);
        _earlier = new EarlierDays?[Calendar.Days.Count];
        foreach (CalendarDay wanted in Calendar.DaysOf(steps))
        {
            _earlier[wanted.Index] = EarlierDays.Of(wanted, Calendar, horizon);
        }
    }

    public DayCalendar Calendar { get; }

    /// <summary>Follows x near 0, and never passes the limit.</summary>
    public static double Squash(double x, double limit) =>
        Math.Abs(x) > 1e6 * limit ? Math.CopySign(limit, x) : x / Math.Sqrt(1 + (x * x / (limit * limit)));

    /// <summary>The same for many values, in place.</summary>
    public static double[] Squash(double[] values, double limit)
    {
        int index = 0;
        for (; index + Vector<double>.Count <= values.Length; index += Vector<double>.Count)
        {
            var x = new Vector<double>(values, index);
            Vector<double> squashed = x / Vector.SquareRoot(Vector<double>.One + (x * x / (limit * limit)));
            Vector<long> isHuge = Vector.GreaterThan(Vector.Abs(x), new(1e6 * limit));
            Vector.ConditionalSelect(isHuge, Vector.CopySign(new(limit), x), squashed).CopyTo(values, index);
        }
        for (; index < values.Length; index++)
        {
            values[index] = Squash(values[index], limit);
        }
        return values;
    }

    public SensorUsual Of(int sensor, StepRange steps)
    {
        Series series = _data.Readings[sensor];
        SensorProfile? stored = _profiles.BySensor.GetValueOrDefault(_data.Sensors[sensor]);
        double noise = stored is { Noise: > 0 } ? stored.Noise : _profiles.TypicalNoise;
        double leastUnit = stored is { IsWhole: true } ? LeastCountUnit : double.Epsilon;
        double[] usual = Missing(steps);
        double[] sizes = Missing(steps);
        double[] units = Missing(steps);
        double[] departures = series.Over(steps);
        if (steps.End > 0)
        {
            using var table = new ProfileTable(series, Calendar, steps.Widened(_lookBack, 0), _profiles, stored);
            var bySlot = new double[_profiles.Slots];
            foreach (CalendarDay day in Calendar.DaysOf(steps))
            {
                double level = LevelOn(day, table, stored);
                double size = SizeOn(day, table, stored, level);
                EstimateDay(day, table, stored, level, bySlot);
                StepRange wanted = day.Steps.Within(steps);
                for (int step = wanted.First, index = step - steps.First; step < wanted.End; step++, index++)
                {
                    double known = bySlot[day.Slots[step - day.Steps.First]];

                    // A sensor with no history for this time of day stands at its mean, and has no departure.
                    usual[index] = double.IsNaN(known) && stored is not null ? size : known;
                    sizes[index] = double.IsNaN(size) ? Math.Abs(known) : size;
                    units[index] = noise * double.Lerp(sizes[index], Math.Abs(usual[index]), Proportion);
                    departures[index] = (departures[index] - known) / Math.Max(units[index], leastUnit);
                }
            }
            Squash(departures, MostDeparture);
        }

        return new(new(steps, usual), new(steps, sizes), new(steps, units), new(steps, departures), leastUnit);
    }

    /// <summary>Other estimates of the same steps, none of which reads what the usual traffic may not.</summary>
    public OtherBaselines BaselinesOf(int sensor, StepRange steps)
    {
        SensorProfile? stored = _profiles.BySensor.GetValueOrDefault(_data.Sensors[sensor]);
        var baselines = new OtherBaselines(Missing(steps), Missing(steps), Missing(steps), Missing(steps), Missing(steps));
        using var table = new ProfileTable(_data.Readings[sensor], Calendar, steps.Widened(_lookBack, 0), _profiles, stored);
        int slots = _profiles.Slots;
        var bySlot = new double[slots];
        var counts = new double[slots];
        foreach (CalendarDay day in Calendar.DaysOf(steps))
        {
            double level = LevelOn(day, table, stored);
            day.Write(table.Profile(day), BeyondTraining(level, stored), steps, baselines.Profile);
            day.Write(table.Profile(day), level, steps, baselines.LevelledProfile);
            table.Readings.Medians(_earlier[day.Index]!.SameWeekday, bySlot, counts);
            day.Write(bySlot, 1, steps, baselines.LastWeeks);
            table.Readings.Medians(
                _earlier[day.Index]!.Alike.AsSpan(..Math.Min(5, _earlier[day.Index]!.Alike.Length)),
                bySlot,
                counts
            );
            day.Write(bySlot, 1, steps, baselines.LikeDays);
            if (stored is not null)
            {
                int weekday = day.IsHoliday ? (int)day.Date.DayOfWeek : 0;
                TensorPrimitives.ConvertChecked<float, double>(stored.Week.AsSpan(weekday * slots, slots), bySlot);
                day.Write(bySlot, level, steps, baselines.OtherKind);
            }
        }

        return baselines;
    }

    /// <summary>The sensor's traffic as a multiple of its long profile, as it stood before a step.</summary>
    public double LevelAt(int sensor, int step)
    {
        var at = new StepRange(step, 1);
        SensorProfile? stored = _profiles.BySensor.GetValueOrDefault(_data.Sensors[sensor]);
        using var table = new ProfileTable(_data.Readings[sensor], Calendar, at.Widened(_lookBack, 0), _profiles, stored);
        return LevelOn(Calendar.DaysOf(at).Single(), table, stored);
    }

    /// <summary>
    /// The factor by which a level lies outside those of training. A network that has only seen a road return to its profile would pull
    /// a lasting change back too.
    /// </summary>
    private static double BeyondTraining(double level, SensorProfile? stored) =>
        stored is not null
        && level / Math.Clamp(level, stored.LeastLevel, stored.MostLevel) is var factor
        && double.IsFinite(factor)
            ? factor
            : 1;

    private static double[] Missing(StepRange steps)
    {
        double[] values = GC.AllocateUninitializedArray<double>(steps.Count);
        values.AsSpan().Fill(double.NaN);
        return values;
    }

    private double LevelOn(CalendarDay day, ProfileTable table, SensorProfile? stored)
    {
        Span<double> ratios = stackalloc double[LevelDays + 1];
        int count = 0;
        foreach (CalendarDay earlier in _earlier[day.Index]!.Whole)
        {
            ratios[count] = table.RatioOn(earlier);
            count += count < LevelDays && !double.IsNaN(ratios[count]) ? 1 : 0;
        }

        while (count < LeastLevelDays)
        {
            ratios[count++] = stored is not null && day.Date >= _profiles.Until.AddDays(-LevelDays) ? stored.Level : 1;
        }

        // A trimmed mean passes over odd days, and moves to a new level by degrees where a median would jump.
        ratios[..count].Sort();
        int trimmed = (count + 4) / 5;
        return TensorPrimitives.Average<double>(ratios[trimmed..(count - trimmed)]);
    }

    /// <summary>The median level of the known days within three of a day.</summary>
    private static double LevelAround(CalendarDay day, EarlierDays known, ProfileTable table)
    {
        Span<double> ratios = stackalloc double[8];
        int count = 0;
        foreach (CalendarDay other in known.Whole)
        {
            if (Math.Abs(other.Index - day.Index) <= 3 && !double.IsNaN(table.RatioOn(other)))
            {
                ratios[count++] = table.RatioOn(other);
            }
        }

        return Statistics.MedianInPlace(ratios[..count]);
    }

    private double SizeOn(CalendarDay day, ProfileTable table, SensorProfile? stored, double level)
    {
        if (stored is { Size: > 0, Days: >= 1 })
        {
            return level * stored.Size;
        }

        double recent = Statistics.Mean(_earlier[day.Index]!.Whole.Take(LevelDays).Select(table.SizeOn));
        return double.IsNaN(recent) ? stored?.Size ?? double.NaN : recent;
    }

    private void EstimateDay(CalendarDay day, ProfileTable table, SensorProfile? stored, double level, Span<double> usual)
    {
        EarlierDays earlier = _earlier[day.Index]!;
        int slots = usual.Length;
        using var scratch = new Rented(2 * slots);
        Span<double> medians = scratch.Values[..slots];
        Span<double> weights = scratch.Values[slots..];
        TensorPrimitives.Multiply(table.Profile(day), level, usual);

        // Where the long profile is silent, like days stand in, then any days, and then the stored profile of the other kind of day.
        foreach (CalendarDay[] others in (ReadOnlySpan<CalendarDay[]>)[earlier.Alike, earlier.Any])
        {
            if (TensorPrimitives.IsNaNAny<double>(usual))
            {
                table.Readings.Medians(others, medians, weights);
                FillGaps(usual, medians);
            }
        }

        if (stored is { Tally: null } && TensorPrimitives.IsNaNAny<double>(usual))
        {
            int otherWeekday = day.IsRestDay ? (int)DayOfWeek.Wednesday : (int)DayOfWeek.Sunday;
            FillGaps(
                usual,
                Array.ConvertAll(stored.Week[(otherWeekday * slots)..((otherWeekday + 1) * slots)], value => level * value)
            );
        }

        // Each earlier week is brought to today's level, so that it gives the day's shape alone.
        double[] scales = Array.ConvertAll(earlier.SameWeekday, other =>
            level / LevelAround(other, earlier, table) is > 0 and < MostScale and double scale ? scale : 1
        );
        table.Readings.Medians(earlier.SameWeekday, medians, weights, scales);
        for (int slot = 0; slot < slots; slot++)
        {
            double difference = medians[slot] - usual[slot];
            medians[slot] = double.IsNaN(difference) ? 0 : weights[slot] * difference;
            weights[slot] += ProfileWeeks;
        }

        DaySmoothing.AddWeightedMeans(medians, weights, usual);
        if (stored is not null && _profiles.KnowsHolidays && day.HolidayEffect is > 0 and < 1)
        {
            MoveTowardOtherKind(day, stored, level, usual);
        }
    }

    /// <summary>A holiday that only some people keep lies between its weekday and a Sunday, and was estimated as the nearer of the two.</summary>
    private static void MoveTowardOtherKind(CalendarDay day, SensorProfile stored, double level, Span<double> usual)
    {
        int other = day.IsHoliday ? (int)day.Date.DayOfWeek : 0;
        double share = day.IsHoliday ? 1 - day.HolidayEffect : day.HolidayEffect;
        for (int slot = 0; slot < usual.Length; slot++)
        {
            double apart = stored.Week[(other * usual.Length) + slot] - stored.Week[(day.Weekday * usual.Length) + slot];
            usual[slot] += double.IsNaN(apart) ? 0 : share * level * apart;
        }
    }

    private static void FillGaps(Span<double> values, ReadOnlySpan<double> standIns)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            values[slot] = double.IsNaN(values[slot]) ? standIns[slot] : values[slot];
        }
    }
}
