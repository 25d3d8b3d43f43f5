using TrafficTft.Reproductions;

namespace TrafficTft.Benchmarks;

/// <summary>SARIMA(2,1,2)(1,1,1,24) on the first 7,000 hours of the attention report's series, gaps included, here and in statsmodels.</summary>
internal static class SarimaFit
{
    private const string Statsmodels = """
        import sys, time, warnings, numpy
        from statsmodels.tsa.statespace.sarimax import SARIMAX
        warnings.simplefilter("ignore")
        y = numpy.array(sys.argv[1:], float)
        start = time.perf_counter()
        fit = SARIMAX(y, order=(2, 1, 2), seasonal_order=(1, 1, 1, 24)).fit(disp=0, cov_type="none", low_memory=True)
        print(time.perf_counter() - start, fit.llf)
        """;

    public static Dictionary<string, double> Measure()
    {
        // statsmodels counts its first 25 steps as the start whether or not they were observed, so both sides start where none is missing.
        TrafficData series = new SimulatedHourly().Generate();
        TrafficData data = series
            .Skip(
                Enumerable.Range(0, 1000).First(start => Enumerable.Range(start, 25).All(step => !double.IsNaN(series[0, step])))
            )
            .Take(7000);
        SensorSarima? fit = null;
        double ours = Timing.Milliseconds(() => fit = SensorSarima.Fit(AttentionReport.Benchmark, data, 0, default)) / 1000;
        double[] theirs = Programs.Numbers([
            Programs.Python,
            "-c",
            Statsmodels,
            .. data.Readings[0].ToArray().Select(value => double.IsNaN(value) ? "nan" : Csv.Number(value)),
        ]);
        return new()
        {
            ["ours_s"] = ours,
            ["statsmodels_s"] = theirs[0],
            ["speedup"] = theirs[0] / ours,
            ["ours_log_likelihood"] = fit!.Arima.LogLikelihood,
            ["statsmodels_log_likelihood"] = theirs[1],
        };
    }
}
