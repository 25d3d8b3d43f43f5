using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace TrafficTft.Server;

/// <summary>One reading, in the columns of the command convert.</summary>
internal sealed record ReadingRow(string Sensor, string Time, double Value);

internal sealed class ReadingRoutes(Service service) : IDisposable
{
    public const int MostBodyBytes = 100_000_000;

    /// <summary>The reply to a whole step waits so long for its forecasts. Other clients then need not wait at all.</summary>
    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(10);

    /// <summary>Tables wait here for their turn, and hold no thread meanwhile.</summary>
    private readonly SemaphoreSlim _turn = new(1);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes
            .Add<Receipt>("POST", "/readings", AddReadings, "Store a table of readings, in any format that the tool reads.")
            .WithMetadata(new BodyOf(typeof(ReadingRow[]), "application/json", "text/csv"))
            .Produces<Receipt>(StatusCodes.Status422UnprocessableEntity);
        routes.Add<ReadingRow[]>("GET", "/readings", GetReadings, "The stored readings, in the order of time.");
    }

    public void Dispose() => _turn.Dispose();

    private async Task<IResult> AddReadings(HttpRequest request, CancellationToken cancellation)
    {
        using var spool = new Spool(service.Database);
        await spool.Fill(request.Body, cancellation);

        (Receipt Receipt, Change? Change) taken;
        await _turn.WaitAsync(cancellation);
        try
        {
            taken = service.Intake.Take(new(spool.Path, "The body"));
        }
        finally
        {
            _turn.Release();
        }

        if (taken.Change is { IsWholeStep: true } step)
        {
            Task fresh = service.Refresher.Including(step.Version, CancellationToken.None).WaitAsync(LongestHold, cancellation);
            await fresh.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        taken.Change?.Acknowledge();
        bool isAllRefused = taken.Receipt is { Taken: 0, Refused: > 0 };
        return Results.Json(
            taken.Receipt,
            statusCode: isAllRefused ? StatusCodes.Status422UnprocessableEntity : StatusCodes.Status200OK
        );
    }

    private void GetReadings(HttpResponse response, string[]? sensor, string? from, string? to, string? format)
    {
        OutputFormat chosen = Replies.FormatOf(format);
        var filter = new RowFilter(sensor, from, to, service.Intake.Sensors.ContainsKey);
        int[]? ids = filter.Sensors?.Select(name => service.Intake.Sensors[name]).ToArray();
        service.Database.Read(sql =>
        {
            string[] names = sql.Sensors();
            IEnumerable<ReadingRow> rows =
                from step in sql.Steps(filter.Keys.From, filter.Keys.To)
                where filter.Holds(step.Time)
                let time = step.Time.ToString()
                from id in ids ?? Enumerable.Range(0, step.Length)
                where !double.IsNaN(step[id])
                select new ReadingRow(names[id], time, step[id]);
            response.Write(RowTables.Of(rows), chosen);
            return true;
        });
    }
}
