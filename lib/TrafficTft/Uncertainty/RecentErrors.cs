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

    private readonly ForecastRequest _request;
    private readonly Screening _screening;
    private readonly int _horizon;

    /// <summary>The replayed origins, rising. They lie on a grid of times, so a forecast does not depend on what else is asked for.</summary>
    private readonly int[] _grid;

    public RecentErrors(ForecastRequest request, Screening screening, Predictor predictor, DateTime? trainedUntil)
    {
        _request = request;
        _screening = screening;
        _horizon = predictor.Horizon;
        TimeAxis times = request.Data.Times;
        int spacing = Math.Max(1, Math.Max(ReplayedDays * times.StepsPerDay, 2 * _horizon) / ReplayedOrigins);

        // A spacing that shares a factor with the day would visit only some times of day.
        while (BigInteger.GreatestCommonDivisor(spacing, times.StepsPerDay) > 1)
        {
            spacing++;
        }

        int first = trainedUntil is { } time ? Math.Max(predictor.History - 1, times.StepAt(time)) : int.MaxValue;
        int[] all =
        [
            .. Enumerable
                .Range(0, request.Origins[^1] + 1)
                .Skip(first)
                .Where(step => times[step].Ticks / times.Step.Ticks % spacing == 0),
        ];
        var needed = new bool[all.Length];
        foreach (int known in request.Origins.Select(origin => CountUpTo(all, origin)).Distinct())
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
    public double[] Factors(Func<ForecastRequest, double[]> bands)
    {
        double[] replayed = _grid.Length < 2 ? [] : bands(_request with { Origins = _grid });
        int[] known = [.. _request.Origins.Select(origin => replayed.Length == 0 ? 0 : CountUpTo(_grid, origin))];
        double[] FactorsOf(int place)
        {
            Score[][] scores = replayed.Length == 0 ? [] : [.. _grid.Select((_, origin) => ScoresOf(place, origin, replayed))];

            // The factor changes only at the grid's origins, which saves a sort for each of the others.
            Dictionary<int, double> factors = known
                .Distinct()
                .ToDictionary(count => count, count => count < 2 ? 1 : FactorAt(count - 1, scores));
            return Array.ConvertAll(known, count => factors[count]);
        }

        return [.. Cores.Map(_request.Sensors.Count, FactorsOf, _request.Cancellation).SelectMany(factors => factors)];
    }

    /// <summary>Moves the edges of bands [window, step, level] from their medians, in place.</summary>
    public static void Widen(double[] bands, double[] factors)
    {
        int perWindow = bands.Length / factors.Length;
        for (int start = 0; start < bands.Length; start += 3)
        {
            double change = factors[start / perWindow] - 1;
            bands[start] += change * (bands[start] - bands[start + 1]);
            bands[start + 2] += change * (bands[start + 2] - bands[start + 1]);
        }
    }

    private static int CountUpTo(int[] rising, int last) =>
        Array.BinarySearch(rising, last) is var place && place >= 0 ? place + 1 : ~place;

    private Score[] ScoresOf(int place, int origin, double[] replayed)
    {
        int sensor = _request.Sensors[place];

        var ahead = new StepRange(_grid[origin] + 1, _horizon);
        Suspect[] suspects = [.. _screening.BySensor[sensor].Where(suspect => suspect.Steps.Within(ahead).Count > 0)];
        List<Score> scores = [];

        // Origins start at different steps, so that together they visit all.
        int offset = new SeededRandom(_request.Data.Times[_grid[origin]].Ticks).Next(Stride);
        for (int step = ahead.First + offset; step < ahead.End; step += Stride)
        {
            ReadOnlySpan<double> band = replayed.AsSpan(
                3 * ((((place * _grid.Length) + origin) * _horizon) + step - ahead.First),
                3
            );
            double error = _request.Data[sensor, step] - band[1];
            if (!double.IsNaN(error))
            {
                double needed = error == 0 ? 0 : Math.Abs(error / (band[error < 0 ? 0 : 2] - band[1]));
                int suspectFrom = suspects
                    .Where(suspect => suspect.Steps.Contains(step))
                    .Select(suspect => suspect.KnownAt)
                    .DefaultIfEmpty(int.MaxValue)
                    .Min();
                scores.Add(new(needed, step, suspectFrom));
            }
        }

        return [.. scores];
    }

    private double FactorAt(int latest, Score[][] scores)
    {
        int now = _grid[latest];
        List<(double Needed, double Weight)> known = [];
        double origins = 0;
        for (int origin = Math.Max(0, latest - ReplayedOrigins); origin < latest; origin++)
        {
            // The weight halves over a third of the replayed span.
            double weight = Math.Pow(0.5, 3.0 * (latest - 1 - origin) / ReplayedOrigins);
            foreach (Score score in scores[origin].Where(score => score.Step <= now && score.SuspectFrom > now))
            {
                known.Add((score.Needed, weight));
                origins += weight / StepsPerOrigin;
            }
        }

        known.Sort((first, second) => first.Needed.CompareTo(second.Needed));
        double missing = Coverage * known.Sum(score => score.Weight);
        double factor = known.SkipWhile(score => (missing -= score.Weight) > 0).Select(score => score.Needed).FirstOrDefault(1);
        return Math.Pow(Math.Clamp(factor, LeastFactor, MostFactor), origins / (origins + PriorOrigins));
    }

    /// <summary>By what factor one replayed band had to widen to hold its reading, and from when that reading is known to be suspect.</summary>
    private readonly record struct Score(double Needed, int Step, int SuspectFrom);
}
