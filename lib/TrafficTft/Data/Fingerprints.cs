using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text.Json;

namespace TrafficTft;

internal static class Fingerprints
{
    /// <summary>Differs whenever anything that a model reads differs.</summary>
    public static string Fingerprint(this TrafficData data)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(
            JsonSerializer.SerializeToUtf8Bytes(
                new
                {
                    data.Sensors,
                    data.Links,
                    Holidays = data.Holidays?.OfDaysOffAlone(),
                    data.Quantity,
                    Covariates = data.Covariates.Select(column => new
                    {
                        column.Name,
                        column.Role,
                        column.Categories,
                    }),
                },
                PlainJson.Options
            )
        );
        hash.AppendData(data.Events.Count == 0 ? [] : JsonSerializer.SerializeToUtf8Bytes(data.Events, PlainJson.Options));
        hash.AppendData(MemoryMarshal.AsBytes<long>([.. Enumerable.Range(0, data.Steps).Select(step => data.Times[step].Ticks)]));
        foreach (
            Series series in data.Readings.Concat(
                data.Covariates.SelectMany(covariate => data.Sensors.Select((_, sensor) => covariate.SeriesOf(sensor)))
            )
        )
        {
            hash.AppendData(
                MemoryMarshal.AsBytes<double>(
                    Array.ConvertAll(series.ToArray(), value => double.IsNaN(value) ? double.NaN : value)
                )
            );
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }
}
