using System.Globalization;
using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>The clock of a model's training data. A model learns traffic by time of day, so later data must keep the same one.</summary>
/// <param name="Zone">Its time zone, where that is known.</param>
/// <param name="Samples">A time for each month and offset from UTC; none if the times had no offset.</param>
internal sealed record Clock(string? Zone, IReadOnlyList<DateTimeOffset> Samples)
{
    public static Phrase Remedy => $"Give {Setting.TimeZone} with the zone of the roads, such as Europe/Paris.";

    private static readonly Lazy<TimeZoneInfo[]> ZonesThatChange = new(() =>
        [.. TimeZoneInfo.GetSystemTimeZones().Where(zone => zone.SupportsDaylightSavingTime)]
    );

    /// <summary>Before format version 3, an axis of <see cref="DateTimeKind.Utc"/> was recorded as having no offset.</summary>
    [JsonIgnore]
    public bool MayBeUtcKind { get; init; }

    public static Clock Of(TimeAxis times)
    {
        IEnumerable<DateTimeOffset> samples = Enumerable
            .Range(0, times.Offsets is null ? 0 : times.Count)
            .Reverse()
            .DistinctBy(step => (times[step].Month, times.Offsets![step]))
            .Select(step => new DateTimeOffset(times[step].Ticks, times.Offsets![step]));
        return new(times.Zone?.Id, [.. samples]);
    }

    /// <summary>
    /// Times with offsets and no zone keep their last offset. That is likely wrong if the clocks change within the horizon in most of
    /// the zones that have had the same offsets, and that change their clocks at all.
    /// </summary>
    public static IEnumerable<Diagnostic> ChangesAhead(TimeAxis times, int origin, int horizon)
    {
        int last = origin + horizon;
        if (
            times is not { Offsets: not null, Zone: null }
            || last < times.Count
            || Of(times) is not { } clock
            || clock.IsBareUtc()
        )
        {
            yield break;
        }

        var end = new DateTimeOffset(times[last].Ticks, times.OffsetAt(last)!.Value);
        bool Changes(TimeZoneInfo zone) =>
            Enumerable.Range(0, 4).Any(quarter => zone.GetUtcOffset(end.AddMonths(-3 * quarter)) != end.Offset);
        TimeZoneInfo[] alike = [.. ZonesThatChange.Value.Where(zone => clock.Keeps(zone) && Changes(zone))];
        if (alike.Length > 0 && 2 * alike.Count(zone => zone.GetUtcOffset(end) != end.Offset) >= alike.Length)
        {
            yield return times.Dated(
                new(
                    Finding.ClockChangeAhead,
                    $"In most places that have these offsets from UTC, the clocks change before {times.Format(last)}. If they do here, the forecasts after that are an hour out. {Remedy}"
                ),
                StepRange.Between(times.Count, last)
            );
        }
    }

    /// <summary>
    /// Whether data that names its zone is of other roads, and so keeps that zone. Two cities may share a sensor's name, so the names
    /// decide only where this clock is UTC, or the data's is.
    /// </summary>
    public bool IsElsewhere(TrafficData data, Func<string, bool> isKnown)
    {
        if (data.Times.Zone is not { } given)
        {
            return false;
        }

        if (IsBareUtc() || given.HasSameRules(TimeZoneInfo.Utc) || (Zone is null && Samples.Count == 0))
        {
            return !data.Sensors.Any(isKnown) || (IsBareUtc() && 2 * data.Sensors.Count(isKnown) < data.Sensors.Count);
        }

        // A logger may keep its zone's winter time, or summer time, all year.
        bool IsNear(DateTimeOffset sample) =>
            given.GetUtcOffset(sample.AddMonths(6)) == sample.Offset || given.GetUtcOffset(sample) == sample.Offset;
        return Zone is null
            ? !data.Sensors.Any(isKnown) || !Samples.All(IsNear)
            : !Of(data.Times).Keeps(SideFiles.Zone(Zone)!) && given.Id != Zone;
    }

    public IEnumerable<Diagnostic> DoubtsElsewhere(TrafficData data, Func<string, bool> isKnown) =>
        Finding.DoubtfulClock.For(data.Sensors.Where(isKnown), names =>
            $"The model was trained on times {(Zone is null ? Describe() : $"in {Zone}")}, and these are in {data.Times.Zone!.Id}, which they keep. "
            + $"It knows {names} by name. If those are other roads, train a model on them; if they are the same, correct {Setting.TimeZone}."
        );

    public IEnumerable<Diagnostic> TrainingDiagnostics()
    {
        if (IsBareUtc())
        {
            yield return new(
                Finding.DoubtfulClock,
                $"The times are in UTC, but traffic follows local time, which may move an hour in summer. {Remedy}"
            );
        }
    }

    /// <summary>The same steps on this clock.</summary>
    /// <exception cref="BadInputException">The times keep another clock, and cannot be converted.</exception>
    public TimeAxis Convert(TimeAxis times)
    {
        bool isAsTrained = MayBeUtcKind && Zone is null && Samples.Count == 0 && times[0].Kind == DateTimeKind.Utc;
        if (isAsTrained || times.Step >= TimeSpan.FromDays(1) || (Zone is not null && times.Zone?.Id == Zone))
        {
            return times;
        }

        if (Zone is not null)
        {
            return times.InZone(SideFiles.Zone(Zone)!);
        }

        Clock other = Of(times);
        if (times.Zone is { } zone ? Keeps(zone) : Matches(other))
        {
            return times;
        }

        if (times.Zone is not null && Offsets() is [var only])
        {
            return times.InZone(TimeZoneInfo.CreateCustomTimeZone(Describe(), only, null, null));
        }

        throw new BadInputException(
            $"The model was trained on times {Describe()}, and these are {other.Describe()}, so its forecasts could be hours out. {Remedy.InTool}"
        );
    }

    public bool IsBareUtc() => Zone is null && Offsets() is [{ Ticks: 0 }];

    private bool Keeps(TimeZoneInfo zone) => Samples.All(sample => zone.GetUtcOffset(sample) == sample.Offset);

    private TimeSpan[] Offsets() => [.. Samples.Select(sample => sample.Offset).Distinct().Order()];

    private bool Matches(Clock other)
    {
        // A time with no offset is local, and so is one with any offset but that of UTC.
        if (Samples.Count == 0 || other.Samples.Count == 0)
        {
            return !IsBareUtc() && !other.IsBareUtc();
        }

        ILookup<int, TimeSpan> known = Samples.ToLookup(sample => sample.Month, sample => sample.Offset);
        bool agreesInSharedMonths = other
            .Samples.GroupBy(sample => sample.Month, sample => sample.Offset)
            .All(month => !known.Contains(month.Key) || known[month.Key].Intersect(month).Any());
        bool isOtherSeason =
            !IsBareUtc() && !other.IsBareUtc() && (Offsets()[0] - other.Offsets()[0]).Duration() == TimeSpan.FromHours(1);
        return agreesInSharedMonths && (Offsets().Intersect(other.Offsets()).Any() || isOtherSeason);
    }

    private string Describe()
    {
        static string Text(TimeSpan offset) =>
            (offset < TimeSpan.Zero ? "UTC-" : "UTC+") + offset.ToString(@"hh\:mm", CultureInfo.InvariantCulture);
        return Samples.Count == 0 ? "with no offset from UTC"
            : IsBareUtc() ? "in UTC"
            : $"in {string.Join(" and ", Offsets().Select(Text))}";
    }
}
