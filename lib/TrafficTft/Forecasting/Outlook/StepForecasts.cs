namespace TrafficTft;

/// <summary>Gives the forecasts of single steps other levels, and their details.</summary>
internal static class StepForecasts
{
    /// <summary>A count's far quantiles leave the band in steps of at least this, even where the band has no width.</summary>
    private const double LeastCountReach = 0.5;

    public static Forecast Make(
        Outlook outlook,
        ForecastOptions options,
        Forecast plain,
        Thresholds? thresholds,
        OutlookDoubts doubts
    )
    {
        ForecastRequest request = outlook.Request;
        double[] levels = options.CheckedLevels();
        int points = checked(request.Windows * outlook.Horizon);
        var values = new double[checked(points * levels.Length)];
        PointDetails[]? details = options.Details ? new PointDetails[points] : null;
        double[]? chances = thresholds is null ? null : new double[points];
        double leastReach = request.Data.Quantity == Quantity.Count ? LeastCountReach : 0;
        double floor = outlook.Model.Schema.Floor();
        double ceiling = outlook.Model.Ceiling;

        void FillWindow(int sensor, int place, TrackRecord record, double[] reaches)
        {
            int origin = request.Origins[place];
            NetworkUsual usual = outlook.UsualAt(origin);
            SensorStatus status = outlook.StatusOf(sensor, origin);
            for (int ahead = 0; ahead < outlook.Horizon; ahead++)
            {
                int point = (((sensor * request.Origins.Count) + place) * outlook.Horizon) + ahead;
                Band band = outlook.Bands[sensor, place, ahead];
                Effect effect = outlook.EffectAt(sensor, place, ahead);
                for (int rank = 0; rank < levels.Length; rank++)
                {
                    values[(point * levels.Length) + rank] = Math.Clamp(
                        QuantileOf(effect.On(band), reaches[rank], Math.Min(1, effect.Factor) * leastReach),
                        floor,
                        ceiling
                    );
                }

                int step = origin + 1 + ahead;
                details?[point] = new(
                    Math.Min(effect.Factor * record.MeanOf(band, step), ceiling),
                    usual.At(request.Sensors[sensor], step).Value,
                    status
                );
            }
        }

        void FillChances(int sensor, int place, double[] reaches)
        {
            double threshold = thresholds!.At(request.Sensors[sensor], request.Origins[place]);
            bool isImpossible = thresholds.IsAbove ? threshold >= ceiling : threshold <= floor;
            for (int ahead = 0; ahead < outlook.Horizon; ahead++)
            {
                Effect effect = outlook.EffectAt(sensor, place, ahead);
                Band band = effect.On(outlook.Bands[sensor, place, ahead]);
                double[] quantiles = Array.ConvertAll(reaches, reach =>
                    QuantileOf(band, reach, Math.Min(1, effect.Factor) * leastReach)
                );
                chances![outlook.Bands.IndexOf(sensor, place, ahead)] = isImpossible
                    ? 0
                    : Chances.Beyond(quantiles, threshold, thresholds.IsAbove, isWhole: request.Data.Quantity == Quantity.Count);
            }
        }

        // Returns whether the sensor had too few replays.
        bool FillSensor(int sensor)
        {
            bool hasFew = false;
            foreach (IGrouping<int, int> anchor in outlook.Anchors)
            {
                TrackRecord record = outlook.RecordOf(sensor, anchor.Key);
                double[] reaches = Tails.Of(record, levels);
                hasFew |= record.Days < Outlook.LeastReplays;
                foreach (int place in anchor)
                {
                    FillWindow(sensor, place, record, reaches);
                }

                if (thresholds is not null)
                {
                    double[] everywhere = Tails.Of(record, Chances.Levels);
                    anchor.ToList().ForEach(place => FillChances(sensor, place, everywhere));
                }
            }

            return hasFew;
        }

        bool[] haveFew = Cores.Map(request.Sensors.Count, FillSensor, request.Cancellation);
        doubts.WithFewReplays.UnionWith(plain.Sensors.Where((_, sensor) => haveFew[sensor]));
        return new Forecast(plain.Model, request, outlook.Horizon, levels, values)
        {
            PointValues = levels.Contains(0.5) ? null : [.. plain.Points.Select(point => point.Value)],
            Details = details,
            Chances = chances,
            HasOwnLevels = options.Levels is not null,
        };
    }

    private static double QuantileOf(Band band, double reach, double leastReach)
    {
        double edge = reach < 0 ? band.Lower : band.Upper;
        double further = Math.Abs(reach) - 1;
        return further < 0
            ? double.Lerp(band.Median, edge, Math.Abs(reach))
            : edge + Math.CopySign(further * Math.Max(Math.Abs(edge - band.Median), leastReach), reach);
    }
}
