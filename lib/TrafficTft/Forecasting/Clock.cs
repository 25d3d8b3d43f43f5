using System.Globalization;

namespace TrafficTft;

/// <summary>The clock of a model's training data. A model learns traffic by time of day, so later data must keep the same one.</summary>
/// <param name="Zone">Its time zone, where that is known.</param>
/// <param name="Samples">A time for each month and offset from UTC; none if the times had no offset.</param>
internal sealed record Clock(string? Zone, IReadOnlyList<DateTimeOffset> Samples)
{
    public static Phrase Remedy => $"Give {Setting.TimeZone} with the zone of the roads, such as Europe/Paris.";

    public static Clock Of(TimeAxis times)
    {
        IEnumerable<DateTimeOffset> samples = Enumerable
            .Range(0, times.Offsets is null ? 0 : times.Count)
            .Reverse()
            .DistinctBy(step => (times[step].Month, times.Offsets![step]))
            .Select(step => new DateTimeOffset(times[step].Ticks, times.Offsets![step]));
        return new(times.Zone?.Id, [.. samples]);
    }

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
        if (times.Step >= TimeSpan.FromDays(1) || (Zone is not null && times.Zone?.Id == Zone))
        {
            return times;
        }

        if (Zone is not null)
        {
            return times.InZone(SideFiles.Zone(Zone)!);
        }

        Clock other = Of(times);
        if (times.Zone is { } zone ? Samples.All(sample => zone.GetUtcOffset(sample) == sample.Offset) : Matches(other))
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
