namespace TrafficTft;

/// <summary>How much of each forecast comes from the pretrained network, beside a network that was trained on the data.</summary>
/// <param name="ByStep">Its share at each step ahead.</param>
/// <param name="BySensor">How far that share moves toward all of it, for each sensor of training. It is 0 unless the sensor started late.</param>
internal sealed record BlendShares(double[] ByStep, IReadOnlyDictionary<string, double> BySensor)
{
    /// <summary>The same for a sensor that training never saw. The rest lets covariates still count.</summary>
    public const double OfNewSensor = 0.85;

    public double At(string sensor, int ahead) =>
        ByStep[ahead] + ((1 - ByStep[ahead]) * BySensor.GetValueOrDefault(sensor, OfNewSensor));
}

/// <summary>The pretrained network that a trained one is mixed with, and its shares.</summary>
internal sealed record Blend(Predictor Partner, BlendShares Shares)
{
    /// <summary>Mixes the partner's bands into the network's, in place. Where one of the two has no forecast, the other's stands.</summary>
    public Bands Mix(Bands own, Bands partners)
    {
        ForecastRequest request = own.Request;
        foreach ((int place, int sensor) in request.Sensors.Index())
        {
            double[] shares =
            [
                .. Enumerable.Range(0, own.Horizon).Select(ahead => Shares.At(request.Data.Sensors[sensor], ahead)),
            ];
            for (int point = own.IndexOf(place, 0, 0); point < own.IndexOf(place + 1, 0, 0); point++)
            {
                own.All[point] = Between(own.All[point], partners.All[point], shares[point % own.Horizon]);
            }
        }

        return own;
    }

    private static Band Between(Band own, Band partners, double share) =>
        double.IsNaN(partners.Median) ? own
        : double.IsNaN(own.Median) ? partners
        : new(
            double.Lerp(own.Lower, partners.Lower, share),
            double.Lerp(own.Median, partners.Median, share),
            double.Lerp(own.Upper, partners.Upper, share)
        );
}
