namespace TrafficTft;

/// <summary>How data is brought to a model of format version 1, which has no record of its clock and reads holidays in an older way.</summary>
internal static class Version1Data
{
    /// <summary>An old checkpoint or study goes on with the calendar that it began with.</summary>
    public static TrafficData ForFit(Forecaster model, TrafficData data) =>
        model.Parts.Prepend(model).Any(Version1Options.Made) ? data with { Holidays = data.Holidays?.OfDaysOffAlone() } : data;

    /// <summary>An old model keeps its country's days as it learned them, also where the data names that country again.</summary>
    public static TrafficData ForForecast(DataSchema schema, TrafficData data) =>
        schema.Holidays is { CountsBothDays: false, Country: { } country }
        && data.Holidays is { Region: null } given
        && given.Country == country
            ? data with
            {
                Holidays = given.OfDaysOffAlone(),
            }
            : data;

    /// <summary>It knows at most the zone that was given in training, which serves data that has none.</summary>
    public static Clock? ClockFor(TimeAxis times, string? zone) => zone is null || times.Zone is not null ? null : new(zone, []);

    public static IEnumerable<Diagnostic> DoubtsOfClock(TimeAxis times, string? zone)
    {
        if (zone is null && Clock.Of(times).IsBareUtc())
        {
            yield return new(
                Finding.DoubtfulClock,
                $"The times are in UTC, and this model's file does not record its clock (UTC or local time). "
                    + $"If it was trained on local times, its forecasts are hours out. {Clock.Remedy}"
            );
        }
        else if (zone is not null && times.Zone is { } given && !given.HasSameRules(SideFiles.Zone(zone)!))
        {
            yield return new(
                Finding.DoubtfulClock,
                $"The model was trained in {zone}, and these times are in {given.Id}, so its forecasts may be hours out. Leave out {Setting.TimeZone}."
            );
        }
    }
}
