using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>One step's quantiles at 0.1, 0.5 and 0.9.</summary>
internal readonly record struct Band(double Lower, double Median, double Upper)
{
    /// <summary>The 90% quantile of the standard normal law.</summary>
    public const double NormalReach = 1.2815515655446004;

    /// <summary>Swanson's rule for the mean.</summary>
    public double RoughMean => Median + (0.3 * (Lower - Median + (Upper - Median)));

    public double Width => Upper - Lower;

    /// <summary>The band of a normal law.</summary>
    public static Band Around(double median, double deviation) =>
        new(median - (NormalReach * deviation), median, median + (NormalReach * deviation));

    /// <summary>With its edges this many times as far from the median.</summary>
    public Band Widened(double factor) =>
        new(Lower + ((factor - 1) * (Lower - Median)), Median, Upper + ((factor - 1) * (Upper - Median)));

    /// <summary>At least as wide on each side as a normal law with this standard deviation.</summary>
    public Band AtLeast(double deviation)
    {
        Band least = Around(Median, deviation);
        return new(double.MinNumber(Lower, least.Lower), Median, double.MaxNumber(Upper, least.Upper));
    }

    public Band Within(double least, double most) =>
        new(Math.Clamp(Lower, least, most), Math.Clamp(Median, least, most), Math.Clamp(Upper, least, most));
}

/// <summary>The bands of a request, by a sensor's place in it, an origin's place, and the step ahead from 0.</summary>
/// <param name="Request">The sensors and origins.</param>
/// <param name="Horizon">The steps ahead.</param>
/// <param name="Values">[sensor, origin, step, level]</param>
internal sealed record Bands(ForecastRequest Request, int Horizon, double[] Values)
{
    public Span<Band> All => MemoryMarshal.Cast<double, Band>(Values.AsSpan());

    public ref Band this[int sensor, int origin, int ahead] => ref All[IndexOf(sensor, origin, ahead)];

    /// <summary>Where a band lies in <see cref="All"/>.</summary>
    public int IndexOf(int sensor, int origin, int ahead) => (((sensor * Request.Origins.Count) + origin) * Horizon) + ahead;

    /// <summary>A predictor's own quantiles, in order. One with no band has its point at all three levels.</summary>
    public static Bands Of(Predictor predictor, ForecastRequest request)
    {
        double[] raw = predictor.Predict(request);
        int levels = predictor.Levels.Count;
        int[] ranks = Calibration.RanksIn(predictor.Levels);
        var bands = new Bands(request, predictor.Horizon, new double[raw.Length / levels * ranks.Length]);
        Span<Band> all = bands.All;
        for (int point = 0; point < all.Length; point++)
        {
            Span<double> quantiles = raw.AsSpan(point * levels, levels);
            quantiles.Sort();
            all[point] = new(quantiles[ranks[0]], quantiles[ranks[1]], quantiles[ranks[2]]);
        }

        return bands;
    }

    public Span<Band> Window(int sensor, int origin) => All.Slice(IndexOf(sensor, origin, 0), Horizon);

    public Forecast ToForecast(string model) => new(model, Request, Horizon, Calibration.Levels, Values);

    /// <summary>Holds every value within two bounds, in place.</summary>
    public void Clamp(double least, double most)
    {
        foreach (ref Band band in All)
        {
            band = band.Within(least, most);
        }
    }
}
