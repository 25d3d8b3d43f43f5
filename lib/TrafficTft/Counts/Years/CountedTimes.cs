namespace TrafficTft;

/// <summary>What one counter read over the times of a short count.</summary>
/// <param name="Total">The vehicles.</param>
/// <param name="Shape">Their spread over days and hours, as roots of shares. Counters that behave alike have shapes that lie close.</param>
internal sealed record CountedShape(double Total, double[] Shape);

/// <summary>The times of a short count: its days, and where it has few, the hours that it has of other days.</summary>
internal sealed class CountedTimes
{
    /// <summary>The weights of a shape's parts. They were chosen on other cities than those that the manual scores.</summary>
    private const double DayWeight = 3;

    private const double WorkingHourWeight = 0.85;
    private const double WeekendHourWeight = 0.5;

    /// <summary>Another counter must have counted this share of the days.</summary>
    private const double LeastShared = 0.75;

    private readonly DateLayout _layout;
    private readonly StepRange _year;

    /// <summary>For a part of a day, the places among its steps that were observed; null for a whole day.</summary>
    private readonly (int Day, int[]? Places)[] _pieces;

    public CountedTimes(DateLayout layout, StepRange year, SiteDays site)
    {
        _layout = layout;
        _year = year;
        int[] days =
        [
            .. Enumerable.Range(year.First, year.Count).Where(day => site[day] is { HasReading: true, HasEvent: false }),
        ];
        bool needsParts = days.Count(day => site[day].IsCounted) < 7;
        int[] PlacesOf(StepRange steps) =>
            [.. Enumerable.Range(0, steps.Count).Where(place => !double.IsNaN(site.Observed[steps.First + place]))];
        _pieces =
        [
            .. days.Where(day => needsParts || site[day].IsCounted)
                .Select(day => (day, site[day].IsCounted ? null : PlacesOf(layout.StepsOf(day)))),
        ];
    }

    public int[] Days => [.. _pieces.Select(piece => piece.Day)];

    /// <summary>Null if the counter lacks too many of the times, or read nothing in them.</summary>
    /// <param name="site">The counter.</param>
    /// <param name="daily">Its amounts by the days of the year.</param>
    /// <param name="weeksLater">Moves the times, around the year's end if need be.</param>
    public CountedShape? At(SiteDays site, double[] daily, int weeksLater = 0)
    {
        const int WholeWeeks = 364;
        var amounts = new double[_pieces.Length];
        var hours = new double[48];
        int counted = 0;
        foreach ((int place, (int given, int[]? places)) in _pieces.Index())
        {
            int day =
                weeksLater == 0 ? given : _year.First + ((given - _year.First + (7 * weeksLater) + WholeWeeks) % WholeWeeks);
            StepRange steps = _layout.StepsOf(day);
            double sum = 0;
            foreach (int step in places?.Select(within => steps.First + within) ?? Enumerable.Range(steps.First, steps.Count))
            {
                sum += steps.Contains(step) ? site.Filled[step] : double.NaN;
                hours[(DateLayout.IsWeekend(day) ? 24 : 0) + _layout.Times[step].Hour] += double.MaxNumber(0, site.Filled[step]);
            }

            amounts[place] = places is null ? daily[day - _year.First] : _layout.AmountOf(sum, places.Length);
            counted += site[day].HasEvent || !(places is null ? site[day].IsCounted : site[day].HasReading) ? 0 : 1;
        }

        double[] shape =
        [
            .. Roots(amounts, DayWeight),
            .. Roots(hours[..24], WorkingHourWeight),
            .. Roots(hours[24..], WeekendHourWeight),
        ];
        return counted > 0 && counted >= LeastShared * _pieces.Length && amounts.Sum() > 0 ? new(amounts.Sum(), shape) : null;
    }

    private static IEnumerable<double> Roots(double[] amounts, double weight)
    {
        double total = amounts.Sum();
        return amounts.Select(amount => total > 0 ? weight * Math.Sqrt(Math.Max(0, amount) / total) : 0);
    }
}
