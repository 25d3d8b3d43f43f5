using System.Numerics;

namespace TrafficTft;

/// <summary>
/// Lets the band follow recent errors. The model's own forecasts of the last two weeks are made again, and each sensor's band is
/// widened or narrowed by the factor with which 80% of them would have held. Only origins after the model's training count, and
/// only readings up to the origin that is served.
/// </summary>
internal sealed class RecentErrors
{
    private const int ReplayedDays = 14;
    private const int ReplayedOrigins = 48;
    private const int MostStepsPerOrigin = 12;
    private const double Coverage = 0.8;

    /// <summary>The calibration of training counts for as much as this many replayed origins.</summary>
    private const double PriorOrigins = 4;

    private const double LeastFactor = 0.5;
    private const double MostFactor = 3;

    /// <summary>A model that had no training gives wide bands in its first week, for want of days. That they held says little of later ones.</summary>
    private const int YoungDays = 7;

    private readonly ForecastRequest _request;
    private readonly Screening _screening;
    private readonly int _horizon;

    /// <summary>The first step from which a band may be narrowed.</summary>
    private readonly int _narrowsFrom;

    /// <summary>The replayed origins, rising. They lie on a grid of times, so a forecast does not depend on what else is asked for.</summary>
    private readonly int[] _grid;

    public RecentErrors(ForecastRequest request, Screening screening, Predictor predictor, DateTime? trainedUntil)
    {
        _request = request;
        _screening = screening;
        _horizon = predictor.Horizon;
        TimeAxis times = request.Data.Times;
        int spacing = SpacingOn(times, _horizon);

        _narrowsFrom = predictor.IsTrained ? 0 : (YoungDays + ReplayedDays) * times.StepsPerDay;
        int first =
            !predictor.IsTrained ? times.StepsPerDay
            : trainedUntil is { } time ? Math.Max(predictor.History - 1, times.StepAt(time))
            : int.MaxValue;
        int[] all =
        [
            .. Enumerable
                .Range(0, request.Origins[^1] + 1)
                .Skip(first)
                .Where(step => times[step].Ticks / times.Step.Ticks % spacing == 0),
        ];
        var needed = new bool[all.Length];
        foreach (int known in request.Origins.Select(origin => Statistics.CountUpTo(all, origin)).Distinct())
        {
            needed.AsSpan(Math.Max(0, known - 1 - ReplayedOrigins)..known).Fill(true);
        }

        _grid = [.. all.Where((_, place) => needed[place])];
    }

    /// <summary>Between the steps ahead that are scored.</summary>
    private int Stride => ((_horizon - 1) / MostStepsPerOrigin) + 1;

    private double StepsPerOrigin => (double)_horizon / Stride;

    /// <summary>The factor for each window of the request, by sensor and then origin.</summary>
    /// <param name="bands">Gives calibrated bands for other origins.</param>
    public double[] Factors(Func<ForecastRequest, Bands> bands)
    {
        var ledger = ErrorLedger.Replay(_request, _grid.Length < 2 ? [] : _grid, _screening, bands);
        int[] known = [.. _request.Origins.Select(origin => Statistics.CountUpTo(_grid, origin))];
        double[] FactorsOf(int sensor)
        {
            // The factor changes only at the grid's origins, which saves a sort for each of the others.
            Dictionary<int, double> factors = known
                .Distinct()
                .ToDictionary(count => count, count => count < 2 ? 1 : FactorAt(ledger, sensor, count - 1));
            return Array.ConvertAll(known, count => factors[count]);
        }

        return [.. Cores.Map(_request.Sensors.Count, FactorsOf, _request.Cancellation).SelectMany(factors => factors)];
    }

    private static int SpacingOn(TimeAxis times, int horizon)
    {
        int spacing = Math.Max(1, Math.Max(ReplayedDays * times.StepsPerDay, 2 * horizon) / ReplayedOrigins);

        // A spacing that shares a factor with the day would visit only some times of day.
        while (BigInteger.GreatestCommonDivisor(spacing, times.StepsPerDay) > 1)
        {
            spacing++;
        }
        return spacing;
    }

    /// <summary>The least value at or below which <see cref="Coverage"/> of the weight lies; 1 if there is none.</summary>
    private static double WeightedQuantile(List<(double Value, double Weight)> values)
    {
        values.Sort((first, second) => first.Value.CompareTo(second.Value));
        double missing = Coverage * values.Sum(value => value.Weight);
        foreach ((double value, double weight) in values)
        {
            missing -= weight;
            if (missing <= 0)
            {
                return value;
            }
        }

        return 1;
    }

    private double FactorAt(ErrorLedger ledger, int sensor, int latest)
    {
        // By what factor each replayed band had to widen to hold its reading.
        List<(double Value, double Weight)> needed = [];
        double origins = 0;
        for (int origin = Math.Max(0, latest - ReplayedOrigins); origin < latest; origin++)
        {
            // The weight halves over a third of the replayed span.
            double weight = Math.Pow(0.5, 3.0 * (latest - 1 - origin) / ReplayedOrigins);

            // Origins start at different steps, so that together they visit all.
            int first = new SeededRandom(_request.Data.Times[_grid[origin]].Ticks).Next(Stride);
            foreach ((_, Band band, double actual) in ledger.Of(sensor, _grid[origin], _grid[latest], first, Stride))
            {
                double error = actual - band.Median;
                if (!double.IsNaN(error))
                {
                    needed.Add(
                        (error == 0 ? 0 : Math.Abs(error / ((error < 0 ? band.Lower : band.Upper) - band.Median)), weight)
                    );
                    origins += weight / StepsPerOrigin;
                }
            }
        }

        double least = _grid[latest] < _narrowsFrom ? 1 : LeastFactor;
        return Math.Pow(Math.Clamp(WeightedQuantile(needed), least, MostFactor), origins / (origins + PriorOrigins));
    }
}
