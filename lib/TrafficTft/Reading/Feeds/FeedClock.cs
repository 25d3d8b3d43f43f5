namespace TrafficTft;

/// <summary>What is settled about a feed's times. A message of one row cannot tell any of it.</summary>
/// <param name="Step">Null until enough times have come.</param>
/// <param name="Zone">Of the roads, if it is known.</param>
/// <param name="Sample">A time of the feed, which shows where steps start and whether times have offsets; null before the first.</param>
internal sealed record FeedClock(TimeSpan? Step, TimeZoneInfo? Zone, Moment? Sample)
{
    /// <summary>Daily readings follow the calendar, and have none.</summary>
    public bool? HasOffsets =>
        Sample is { } known ? known.Offset is not null
        : Step >= TimeSpan.FromDays(1) ? false
        : null;

    /// <summary>Every step from one time of the feed to another.</summary>
    /// <param name="first">The first step.</param>
    /// <param name="last">The last.</param>
    /// <param name="given">The times that had readings. With no zone, only they tell where the offset changes.</param>
    public TimeAxis AxisOver(Moment first, Moment last, IEnumerable<Moment> given)
    {
        TimeSpan step = Step!.Value;
        int count = (int)Math.Round((double)(last.Ticks - first.Ticks) / step.Ticks) + 1;
        if (first.Offset is not { } offset)
        {
            return TimeAxis.Regular(first.Local, step, count);
        }

        if (Zone is not null)
        {
            DateTimeOffset start = TimeZoneInfo.ConvertTime(new DateTimeOffset(first.Local, offset), Zone);
            return new TimeAxis([start.DateTime], step)
            {
                Offsets = [start.Offset],
                Zone = Zone,
                KeepsLocalClock = step > TimeSpan.FromHours(1),
            }.Extended(count - 1);
        }

        Dictionary<long, TimeSpan?> changes = given.ToDictionary(moment => moment.Ticks, moment => moment.Offset);
        var times = new DateTime[count];
        var offsets = new TimeSpan[count];
        for (int index = 0; index < count; index++)
        {
            long ticks = first.Ticks + (index * step.Ticks);
            offset = changes.GetValueOrDefault(ticks) ?? offset;
            offsets[index] = offset;
            times[index] = new(ticks + offset.Ticks);
        }

        return new(times, step) { Offsets = offsets };
    }

    /// <summary>Some steps after a time of the feed.</summary>
    public Moment After(Moment moment, int steps)
    {
        TimeAxis axis = AxisOver(moment, moment, []);
        return Moment.At(axis, steps);
    }

    /// <summary>How long ago a time was, at the least. One with no offset could be anywhere's.</summary>
    public static TimeSpan AgeOf(Moment moment, DateTimeOffset now)
    {
        TimeSpan age = new(now.UtcTicks - moment.Ticks);
        TimeSpan doubt = moment.Offset is null ? TimeSpan.FromHours(14) : TimeSpan.Zero;
        return age.Duration() <= doubt ? TimeSpan.Zero : age - (Math.Sign(age.Ticks) * doubt);
    }
}
