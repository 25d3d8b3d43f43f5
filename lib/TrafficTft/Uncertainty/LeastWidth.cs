namespace TrafficTft;

/// <summary>A band of no width claims certainty. Where the sensor's readings vary, it is opened to the spread of like days.</summary>
internal static class LeastWidth
{
    /// <summary>A band counts as closed below this share of the sensor's change from step to step.</summary>
    private const double ClosedShare = 1e-3;

    /// <summary>Half a vehicle, so that a count that was always the same at that time still has that value alone in its band.</summary>
    private const double MostCountReach = 0.5;

    /// <summary>Changes the bands in place.</summary>
    public static void Apply(TrainedModel model, Bands bands, Screening screening)
    {
        ForecastRequest request = bands.Request;
        var calendar = new Lazy<DayCalendar>(() => model.CalendarFor(request.Data, request.OriginRange));
        void OpenSensor(int place)
        {
            int sensor = request.Sensors[place];
            double trained = model.Calibration.Noise.GetValueOrDefault(request.Data.Sensors[sensor]);
            foreach ((int originPlace, int origin) in request.Origins.Index())
            {
                RecentUsual? usual = null;
                double noise = trained;
                for (int ahead = 0; ahead < bands.Horizon; ahead++)
                {
                    ref Band band = ref bands[place, originPlace, ahead];
                    if (band.Width > ClosedShare * trained)
                    {
                        continue;
                    }

                    if (usual is null)
                    {
                        Series readings = screening.ReadingsAt(sensor, origin);
                        usual = new RecentUsual(readings, calendar.Value, origin);
                        (double least, double most) = readings.Extremes(
                            StepRange.Between(origin - request.Data.Times.StepsPerWeek, origin)
                        );
                        noise = trained > 0 ? trained : double.MaxNumber(0, most - least);
                    }

                    double leastReach = Math.Min(
                        noise / 2,
                        model.Schema.Quantity == Quantity.Count ? MostCountReach : double.MaxValue
                    );
                    double reach = Math.Max(Band.NormalReach * usual.OnLikeDays(origin + 1 + ahead).Spread, leastReach);
                    band = new(band.Lower - reach, band.Median, band.Upper + reach);
                }
            }
        }

        Cores.For(request.Sensors.Count, OpenSensor, request.Cancellation);
    }
}
