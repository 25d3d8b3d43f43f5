namespace TrafficTft;

/// <summary>(p,d,q)(P,D,Q,s)</summary>
internal sealed record ArimaOrder(
    int Ar,
    int Differences,
    int Ma,
    int SeasonalAr,
    int SeasonalDifferences,
    int SeasonalMa,
    int Season
)
{
    public int Coefficients() => Ar + Ma + SeasonalAr + SeasonalMa;

    /// <summary>The c with y(t) = w(t) + sum of c[k] y(t - 1 - k), where w is the differenced series.</summary>
    public double[] Integration() =>
        ArimaModel.Negated(
            Enumerable
                .Repeat(1, Differences)
                .Concat(Enumerable.Repeat(Season, SeasonalDifferences))
                .Aggregate(Array.Empty<double>(), (product, lag) => ArimaModel.Multiply(product, [-1], lag))
        );

    public double[] Difference(double[] values)
    {
        (int Lag, double Weight)[] terms = ArimaModel.Terms(Integration());
        return
        [
            .. Enumerable
                .Range(0, values.Length)
                .Skip(Integration().Length)
                .Select(step => values[step] - terms.Sum(term => term.Weight * values[step - term.Lag])),
        ];
    }

    public override string ToString() =>
        FormattableString.Invariant($"({Ar},{Differences},{Ma})")
        + (
            SeasonalAr + SeasonalDifferences + SeasonalMa > 0
                ? FormattableString.Invariant($"({SeasonalAr},{SeasonalDifferences},{SeasonalMa},{Season})")
                : ""
        );
}

/// <summary>An order with its coefficients: AR, MA, seasonal AR and seasonal MA in turn, signed as in statsmodels.</summary>
internal sealed record ArimaModel(ArimaOrder Order, double[] Coefficients)
{
    /// <summary>Any real numbers give a stationary and invertible model: each stands for a partial autocorrelation (Monahan, 1984).</summary>
    public static ArimaModel FromFree(ArimaOrder order, double[] free) =>
        new(
            order,
            [.. Parts(order, free).SelectMany((part, index) => index % 2 == 0 ? Stationary(part) : Negated(Stationary(part)))]
        );

    /// <summary>The product of 1 + a(L) and 1 + b(L^lag), without its leading 1.</summary>
    public static double[] Multiply(double[] a, double[] b, int lag)
    {
        var product = new double[1 + a.Length + (b.Length * lag)];
        foreach ((int i, double first) in a.Prepend(1).Index())
        {
            foreach ((int j, double second) in b.Prepend(1).Index())
            {
                product[i + (j * lag)] += first * second;
            }
        }

        return product[1..];
    }

    public static double[] Negated(double[] values) => Array.ConvertAll(values, value => -value);

    /// <summary>The terms that are not zero, with lags from 1.</summary>
    public static (int Lag, double Weight)[] Terms(double[] weights) =>
        [.. weights.Select((weight, index) => (index + 1, weight)).Where(term => term.weight != 0)];

    /// <summary>With the seasons multiplied out: w(t) = sum of phi[k] w(t - 1 - k) + e(t) + sum of theta[k] e(t - 1 - k).</summary>
    public (double[] Phi, double[] Theta) Expanded()
    {
        double[][] parts = Parts(Order, Coefficients);
        return (
            Negated(Multiply(Negated(parts[0]), Negated(parts[2]), Order.Season)),
            Multiply(parts[1], parts[3], Order.Season)
        );
    }

    private static double[][] Parts(ArimaOrder order, double[] values) =>
        [
            values[..order.Ar],
            values[order.Ar..][..order.Ma],
            values[(order.Ar + order.Ma)..][..order.SeasonalAr],
            values[^order.SeasonalMa..],
        ];

    // The Durbin-Levinson recursion.
    private static double[] Stationary(double[] free) =>
        free.Select(value => value / Math.Sqrt(1 + (value * value)))
            .Aggregate(Array.Empty<double>(), (shorter, partial) =>
                [.. shorter.Select((weight, index) => weight - (partial * shorter[^(index + 1)])), partial]
            );
}
