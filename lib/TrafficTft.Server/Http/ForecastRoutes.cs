using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace TrafficTft.Server;

/// <summary>Describes a row of the plain forecast. Options add the columns that they add to the command's.</summary>
[JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Skip)]
internal sealed record ForecastRow(
    string Sensor,
    string Origin,
    string Time,
    int Step,
    double Forecast,
    [property: JsonPropertyName("q0.1")] double Lower,
    [property: JsonPropertyName("q0.5")] double Median,
    [property: JsonPropertyName("q0.9")] double Upper
);

/// <summary>A sensor with its latest reading. Its status is that of a forecast's details, or waiting if it has no forecast.</summary>
internal sealed record SensorRow(
    string Sensor,
    string? Name,
    double? Latitude,
    double? Longitude,
    string Status,
    string? Time,
    double? Value
);

/// <summary>A diagnostic, as the tool's --json gives it.</summary>
internal sealed record WarningRow(
    string Code,
    string Severity,
    IReadOnlyList<string> Sensors,
    DateTime? From,
    DateTime? To,
    string Message
);

internal sealed class ForecastRoutes(Service service) : IDisposable
{
    /// <summary>Forecasts with options are worked out one at a time, so that they leave a core to the next step.</summary>
    private readonly SemaphoreSlim _turn = new(1);

    private readonly Dictionary<string, (double Longitude, double Latitude)> _places = RowTables.PlacesOf(service.Options.Places);

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.Add<ForecastRow[]>(
            "GET",
            "/forecast",
            GetForecast,
            "The forecasts from the latest step, with the options of the command forecast."
        );
        routes.Add<SensorRow[]>("GET", "/sensors", GetSensors, "Each sensor's place, status and latest reading.");
        routes.Add<WarningRow[]>("GET", "/warnings", GetWarnings, "What bears on the latest forecasts and alerts.");
    }

    public void Dispose() => _turn.Dispose();

    private static IEnumerable<Diagnostic> BearingOn(IEnumerable<Diagnostic> diagnostics, string[]? sensors) =>
        diagnostics.Where(found => sensors is null || found.Sensors.Count == 0 || sensors.Any(found.Sensors.Contains));

    private async Task GetForecast(HttpContext context, [AsParameters] ForecastQuery query)
    {
        OutputFormat format = Replies.FormatOf(query.format, hasPlaces: true);
        bool isOfGroups = query.groups == true;
        BadInputException.ThrowUnless(
            !isOfGroups || service.Options.Groups is not null,
            "The server has no groups. Start it with --groups FILE."
        );
        var filter = new RowFilter(
            query.sensor,
            query.from,
            query.to,
            isOfGroups ? service.Options.Groups!.ContainsKey : service.Intake.Sensors.ContainsKey
        );
        Snapshot snapshot = await service.Fresh(isOfGroups ? null : filter.Sensors, query.wait, context.RequestAborted);
        if (!isOfGroups && filter.Sensors?.FirstOrDefault(sensor => !snapshot.Live.Data.Has(sensor)) is { } waiting)
        {
            throw new RefusedException(
                StatusCodes.Status404NotFound,
                $"'{waiting}' has no forecast, as none of its readings is recent enough or in use yet."
            );
        }

        Forecast forecast = snapshot.Live.Plain;
        OutputColumn<ForecastPoint>[] columns = snapshot.Columns;
        if (query.ToOptions(snapshot.Live.Data, filter.Sensors, service.Options.Groups) is { } options)
        {
            forecast = await InTurn(
                () => snapshot.With(options, context.Request.QueryString.ToString(), context.RequestAborted),
                context.RequestAborted
            );
            columns = ForecastTables.Columns<ForecastPoint>(forecast, point => point);
        }

        IEnumerable<string> codes = BearingOn(forecast.Diagnostics.WithoutNotes(), isOfGroups ? null : filter.Sensors)
            .Select(found => found.Code);
        context.Response.Headers["Traffic-Warnings"] = string.Join(
            ", ",
            service.Intake.HasStopped ? codes.Prepend("ends-early").Distinct() : codes.Distinct()
        );
        IEnumerable<ForecastPoint> points = filter.Sensors?.SelectMany(forecast.PointsOf) ?? forecast.Points;
        points = (query.from ?? query.to) is null
            ? points
            : points.Where(point => filter.Holds(new(point.Time, point.TimeWithOffset?.Offset)));
        context.Response.Write(new OutputTable<ForecastPoint>(points, columns) { Places = _places }, format);
    }

    private async Task GetSensors(HttpContext context, string[]? sensor, string? format, bool? wait)
    {
        OutputFormat chosen = Replies.FormatOf(format, hasPlaces: true);
        var filter = new RowFilter(sensor, from: null, to: null, service.Intake.Sensors.ContainsKey);
        Forecast? overview = (await service.FreshOrLast(filter.Sensors, wait, context.RequestAborted))?.Live.Overview;
        ILookup<string, SensorPlace> places = service.Options.Places.ToLookup(place => place.Sensor);
        SensorRow RowOf(string name)
        {
            SensorPlace? place = places[name].FirstOrDefault();
            var row = new SensorRow(name, place?.Name, place?.Latitude, place?.Longitude, "waiting", Time: null, Value: null);
            if (overview?.Data is not { } data || !data.Has(name))
            {
                return row;
            }

            int index = data.IndexOf(name);
            int last = Enumerable
                .Range(1, data.Steps)
                .Select(back => data.Steps - back)
                .FirstOrDefault(step => !double.IsNaN(data[index, step]), -1);
            string status = ForecastTables.StatusOf(new(overview, index * overview.Horizon));
            return row with { Status = status, Time = last < 0 ? null : data.Times.Format(last), Value = data[index, last] };
        }

        IEnumerable<string> names = filter.Sensors ?? service.Intake.Sensors.Keys;
        context.Response.Write(RowTables.Of(names.Select(RowOf), service.Options.Places), chosen);
    }

    private async Task<WarningRow[]> GetWarnings(string[]? sensor, bool? wait, CancellationToken cancellation)
    {
        var filter = new RowFilter(sensor, from: null, to: null, service.Intake.Sensors.ContainsKey);
        Snapshot snapshot = await service.Fresh(filter.Sensors, wait, cancellation);
        Diagnostic[] ofFeed = service.Intake.HasStopped ? [new(Finding.EndsEarly, $"{Health.Of(service).Message}")] : [];
        return
        [
            .. from found in BearingOn([.. ofFeed, .. snapshot.Diagnostics], filter.Sensors)
            select new WarningRow(
                found.Code,
                found.Severity.ToString().ToLowerInvariant(),
                found.Sensors,
                found.From,
                found.To,
                found.InTool
            ),
        ];
    }

    private async Task<Forecast> InTurn(Func<Forecast> make, CancellationToken cancellation)
    {
        await _turn.WaitAsync(cancellation);
        try
        {
            return make();
        }
        finally
        {
            _turn.Release();
        }
    }
}
