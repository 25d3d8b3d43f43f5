namespace TrafficTft;

/// <summary>The sensors or groups whose levels, means or totals rest on too little. The parts of one forecast add to the same lists.</summary>
internal sealed class OutlookDoubts
{
    public HashSet<string> WithFewReplays { get; } = [];

    public HashSet<string> WithFilledSteps { get; } = [];

    public HashSet<string> WithUnseenTimes { get; } = [];

    public IEnumerable<Diagnostic> Diagnostics(ForecastRequest request, ForecastOptions options, int horizon)
    {
        string[] names = [.. options.Groups?.Keys ?? request.Sensors.Select(sensor => request.Data.Sensors[sensor])];
        string assumed =
            options.AsksForTotals ? "the totals and their bands"
            : (options.Above ?? options.Below) is not null ? "chances, means, and levels other than 0.1, 0.5 and 0.9,"
            : "means, and levels other than 0.1, 0.5 and 0.9,";
        return
        [
            .. options.AsksForTotals ? OfTotals(request, options, horizon, names) : [],
            .. Finding.RoughTails.For(names.Where(WithFewReplays.Contains), few =>
                $"{few}: {assumed} are rough. "
                + $"They are estimated from the errors of earlier forecasts, and under a week of those could be checked. Give the last eight weeks of readings if you have them."
            ),
        ];
    }

    private List<Diagnostic> OfTotals(ForecastRequest request, ForecastOptions options, int horizon, string[] names)
    {
        TrafficData data = request.Data;
        var periods = new Periods(data.Times, options.Per, horizon);
        IEnumerable<string> ungrouped = options.Groups is null
            ? []
            : data.Sensors.Except(options.Groups.Values.SelectMany(group => group));
        List<Diagnostic> doubts =
        [
            .. Finding.NeverCounted.For(names.Where(WithUnseenTimes.Contains), some =>
                $"{some}: some of the times in a total have no recent readings at all, as when a counter runs only in the daytime. Do not trust these totals."
            ),
            .. Finding.PartialPeriod.For(names.Where(WithFilledSteps.Contains), some =>
                $"{some}: the {periods.Name} that had begun when the forecast was made lacks readings, and usual values stand in for them in its total. "
                + $"The band does not allow for that, so it may be too narrow."
            ),
            .. Finding.LeftOut.For(ungrouped, some => $"{some}: in no group, and so left out."),
        ];
        if (request.Origins.Any(periods.IsCutAt))
        {
            doubts.Add(
                new(
                    Finding.PartialPeriod,
                    $"The horizon of {data.Times.Describe(horizon)} does not reach the end of its last {periods.Name}, which is left out. "
                        + $"A total is given only for a whole {periods.Name}."
                )
            );
        }

        if (data.Quantity == Quantity.Other)
        {
            doubts.Add(
                new(
                    Finding.DoubtfulQuantity,
                    $"The readings are of no known quantity, and were added up. If they are speeds, give {Setting.QuantityOf(nameof(Quantity.Speed))} to average them."
                )
            );
        }

        return doubts;
    }
}
