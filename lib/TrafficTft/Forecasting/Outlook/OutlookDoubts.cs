namespace TrafficTft;

/// <summary>The sensors or groups whose levels, means or totals rest on too little. The parts of one forecast add to the same lists.</summary>
internal sealed class OutlookDoubts
{
    public HashSet<string> WithFewReplays { get; } = [];
    public HashSet<string> WithFilledSteps { get; } = [];
    public HashSet<string> WithUnseenTimes { get; } = [];

    public IEnumerable<string> Warnings(ForecastRequest request, ForecastOptions options, int horizon)
    {
        string[] names = [.. options.Groups?.Keys ?? request.Sensors.Select(sensor => request.Data.Sensors[sensor])];
        IEnumerable<string> few = names.Where(WithFewReplays.Contains);
        return options.AsksForTotals
            ? OfTotals(request, options, horizon, names).Concat(Outlook.WarnOfFewReplays(few, "the totals and their bands"))
            : Outlook.WarnOfFewReplays(few, "means, and levels other than 0.1, 0.5 and 0.9,");
    }

    private IEnumerable<string> OfTotals(ForecastRequest request, ForecastOptions options, int horizon, string[] names)
    {
        TrafficData data = request.Data;
        var periods = new Periods(data.Times, options.Per, horizon);
        if (request.Origins.Any(periods.IsCutAt))
        {
            yield return $"The horizon of {data.Times.Describe(horizon)} does not reach the end of its last {periods.Name}, which is left out. "
                + $"A total is given only for a whole {periods.Name}.";
        }

        if (WithUnseenTimes.Count > 0)
        {
            yield return $"{Words.List(names.Where(WithUnseenTimes.Contains))}: some of the times in a total have no recent readings at all, as when a counter runs only in the daytime, so the model has nothing to go on for them. "
                + "Do not trust these totals.";
        }

        if (WithFilledSteps.Count > 0)
        {
            yield return $"{Words.List(names.Where(WithFilledSteps.Contains))}: the {periods.Name} that had begun when the forecast was made lacks readings, and usual values stand in for them in its total. "
                + "The band does not allow for that, so it may be too narrow.";
        }

        if (
            options.Groups is not null
            && data.Sensors.Except(options.Groups.Values.SelectMany(group => group)).ToArray() is [_, ..] others
        )
        {
            yield return $"{Words.List(others)}: in no group, and so left out.";
        }

        if (data.Quantity == Quantity.Other)
        {
            yield return "The readings are of no known quantity, and were added up. If they are speeds, give --quantity speed to average them.";
        }
    }
}
