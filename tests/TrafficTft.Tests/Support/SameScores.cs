namespace TrafficTft.Tests;

/// <summary>Compares results whose sums may have been rounded differently.</summary>
internal static class SameScores
{
    public static void Within(double share, BacktestResult expected, BacktestResult actual)
    {
        Assert.Equal(expected.Origins, actual.Origins);
        Assert.Equal(expected.Scores.Select(model => model.Model), actual.Scores.Select(model => model.Model));
        Within(share, NumbersOf(expected), NumbersOf(actual));
    }

    public static void Within(double share, IEnumerable<double> expected, IEnumerable<double> actual) =>
        Assert.Equal(expected, actual, (one, other) =>
            one.Equals(other) || Math.Abs(one - other) <= share * Math.Max(1, Math.Abs(one))
        );

    public static double[] NumbersOf(Scores scores) =>
        [
            scores.Count,
            scores.Mae,
            scores.Rmse,
            scores.Mape,
            scores.Smape,
            scores.Mase,
            scores.R2,
            scores.Pinball,
            scores.Coverage,
            scores.Width,
        ];

    private static double[] NumbersOf(BacktestResult result) =>
        [
            .. result.Scores.SelectMany(model => NumbersOf(model.Scores)),
            .. result.Scores.SelectMany(model => new[] { model.Geh?.Share ?? 0, model.Geh?.Share15Min ?? 0 }),
            .. Enum.GetValues<ScoreBy>().SelectMany(by => result.By(by).Rows).SelectMany(row => NumbersOf(row.Scores)),
            .. result.Comparisons.SelectMany(comparison =>
                new[] { comparison.MaeDifference, comparison.T, comparison.DieboldMariano }
            ),
        ];
}
