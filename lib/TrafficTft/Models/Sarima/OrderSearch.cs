namespace TrafficTft;

/// <summary>
/// Chooses the orders that a <see cref="Sarima"/> leaves open. Tests choose the differences, since criteria do not compare across them.
/// The rest are ranked by the criterion on the conditional likelihood, all on the same readings, and the exact likelihood decides among the closest.
/// </summary>
internal static class OrderSearch
{
    private const int MostSteps = 4000;
    private const int LeastReadingsForEachCoefficient = 10;
    private const int Finalists = 3;

    /// <summary>An order this far behind on the conditional criterion is not worth an exact fit.</summary>
    private const double OutOfReach = 10;

    public static ArimaFit Fit(Sarima options, int season, double[] values, ArimaEstimation estimation)
    {
        ArimaOrder plain = WithDifferences(options, season, values);
        double[] differenced = [.. plain.Difference(values).TakeLast(MostSteps)];
        int[] Choices(int? given, int most) => given is { } order ? [order] : [.. Enumerable.Range(0, most + 1)];
        int mostSeasonal = season > 1 && differenced.Length >= 6 * season ? 2 : 0;
        ArimaOrder[] all =
        [
            .. from ar in Choices(options.Ar, 3)
            from ma in Choices(options.Ma, 3)
            from seasonalAr in Choices(options.SeasonalAr, mostSeasonal)
            from seasonalMa in Choices(options.SeasonalMa, mostSeasonal)
            select plain with
            {
                Ar = ar,
                Ma = ma,
                SeasonalAr = seasonalAr,
                SeasonalMa = seasonalMa,
            },
        ];
        int skipped = Math.Min(all.Max(order => order.Ar + (order.SeasonalAr * season)), differenced.Length / 2);
        int count = differenced.Skip(skipped).Count(double.IsFinite);
        all = [all[0], .. all.Skip(1).Where(order => order.Coefficients() * LeastReadingsForEachCoefficient <= count)];
        var scores = new Dictionary<ArimaOrder, double>();
        double penalty = options.Criterion == InformationCriterion.Aic ? 2 : Math.Log(Math.Max(count, 1));
        double Score(ArimaOrder order) =>
            scores.TryGetValue(order, out double known)
                ? known
                : scores[order] =
                    (2 * count * estimation.Conditional(order, differenced, skipped).Cost) + (penalty * order.Coefficients());
        double best = Score(options.Grid ? all.MinBy(Score)! : Stepwise(all, Score));
        return scores
            .Where(order => order.Value <= best + OutOfReach)
            .OrderBy(order => order.Value)
            .Take(Finalists)
            .Select(order => estimation.Exact(order.Key))
            .MinBy(fit => (penalty * fit.Model.Order.Coefficients()) - (2 * fit.LogLikelihood))!;
    }

    /// <summary>From the best of four common orders, to any better neighbour until there is none.</summary>
    private static ArimaOrder Stepwise(ArimaOrder[] all, Func<ArimaOrder, double> score)
    {
        static int[] Terms(ArimaOrder order) => [order.Ar, order.Ma, order.SeasonalAr, order.SeasonalMa];
        static int Distance(int[] first, int[] second) => first.Zip(second).Sum(pair => Math.Abs(pair.First - pair.Second));
        int[][] starts =
        [
            [2, 2, 1, 1],
            [0, 0, 0, 0],
            [1, 0, 1, 0],
            [0, 1, 0, 1],
        ];
        ArimaOrder best = starts.Select(start => all.MinBy(order => Distance(Terms(order), start))!).MinBy(score)!;
        bool IsNeighbour(ArimaOrder order) =>
            Terms(order).Zip(Terms(best), (one, other) => Math.Abs(one - other)).ToArray()
                is [<= 1, <= 1, 0, 0]
                    or [0, 0, <= 1, <= 1];
        while (all.Where(IsNeighbour).FirstOrDefault(order => score(order) < score(best)) is { } better)
        {
            best = better;
        }

        return best;
    }

    private static ArimaOrder WithDifferences(Sarima options, int season, double[] values)
    {
        var order = new ArimaOrder(0, options.Differences ?? 0, 0, 0, options.SeasonalDifferences ?? 0, 0, season);

        // Above a correlation of a half, a seasonal difference lowers the variance. Changes are used, as a trend makes every lag correlate.
        IEnumerable<double> correlations = Statistics.Autocorrelation(
            (order with { Differences = 1, SeasonalDifferences = 0 }).Difference(values)
        );
        bool IsSeasonal() =>
            season > 1
            && values.Length >= 4 * season
            && correlations.ElementAt(season) > 0.5
            && correlations.ElementAt(2 * season) > 0.5;
        order = options.SeasonalDifferences is null && IsSeasonal() ? order with { SeasonalDifferences = 1 } : order;
        while (
            options.Differences is null
            && order.Differences < 2
            && SeriesTests.DickeyFuller(order.Difference(values)).PValue > 0.05
        )
        {
            order = order with { Differences = order.Differences + 1 };
        }

        return order;
    }
}
