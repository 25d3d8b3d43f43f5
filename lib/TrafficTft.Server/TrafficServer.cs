using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.OpenApi;

namespace TrafficTft.Server;

/// <summary>Runs a server. It reads no setting but its options, so that no variable or file can open it to the network.</summary>
internal static class TrafficServer
{
    private const int MostConnections = 500;

    /// <summary>Tables are written as their rows come, which holds a thread for each slow client.</summary>
    private const int ReadyThreads = 32;

    /// <param name="options">From the command line.</param>
    /// <param name="listening">Is told each address.</param>
    /// <param name="stopping">Ends it in good order.</param>
    /// <exception cref="BadInputException">An option, the folder or the model cannot be used, or the address is taken.</exception>
    public static async Task Run(ServerOptions options, Action<string> listening, CancellationToken stopping)
    {
        Check(options);
        ThreadPool.SetMinThreads(Math.Max(ReadyThreads, Environment.ProcessorCount), 1);
        using var service = new Service(options);
        using var guards = new Guards(options, service.Problems);
        using var readings = new ReadingRoutes(service);
        using var forecasts = new ForecastRoutes(service);
        var status = new StatusRoutes(service);
        await using WebApplication app = Build(options);
        app.UseRouting();
        app.Use(status.Count);
        app.Use(guards.Pass);
        readings.Map(app);
        forecasts.Map(app);
        new EventRoutes(service).Map(app);
        status.Map(app);
        new PageRoutes(service).Map(app);
        app.MapOpenApi("/openapi.json");
        try
        {
            await app.StartAsync(stopping);
        }
        catch (Exception error) when (error is IOException or InvalidOperationException or System.Net.Sockets.SocketException)
        {
            throw new BadInputException(
                $"The server cannot listen on {options.Urls}: {error.Message.TrimEnd('.')}. Give another address with --urls.",
                error
            );
        }

        using var ending = CancellationTokenSource.CreateLinkedTokenSource(stopping, app.Lifetime.ApplicationStopping);
        Task[] work = service.Start(ending.Token);
        app.Urls.ToList().ForEach(listening);
        Task first = await Task.WhenAny(work);
        bool hasFailed = !ending.IsCancellationRequested;
        await ending.CancelAsync();
        await Task.WhenAll([.. work, app.StopAsync(CancellationToken.None)])
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (hasFailed)
        {
            await first;
        }
    }

    /// <summary>All that can be refused before the folder is touched.</summary>
    private static void Check(ServerOptions options)
    {
        Guards.Check(options);
        AlertRule.For(TimeAxis.Regular(default, TimeSpan.FromHours(1), 1), options.FalseAlerts);
        BadInputException.ThrowUnless(
            options.MostSensors >= 1 && options.MostRate is >= 1 and <= 1_000_000,
            "--max-sensors must be at least 1, and --max-rate from 1 to 1,000,000."
        );
        BadInputException.ThrowUnless(!(options.StaleAfter <= TimeSpan.Zero), "--stale-after must be longer than nothing.");
        if (options.Reading.Holidays is { } holidays)
        {
            SideFiles.Holidays(holidays, options.Reading.DateOrder);
        }

        if (options.Watch is { } folder)
        {
            BadInputException.ThrowUnless(Directory.Exists(folder), $"There is no folder '{folder}' to watch. Make it first.");
            string within = Path.GetRelativePath(RealPaths.Of(folder), RealPaths.Of(options.State));
            BadInputException.ThrowUnless(
                within.Split(Path.DirectorySeparatorChar)[0] == ".." || Path.IsPathRooted(within),
                "The state folder lies in the watched one, where it could be cleared out with old files. Give two folders apart."
            );
        }
    }

    private static WebApplication Build(ServerOptions options)
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new() { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore().UseUrls(options.Urls.Split(';'));
        builder.WebHost.ConfigureKestrel(kestrel =>
        {
            kestrel.AddServerHeader = false;
            kestrel.Limits.MaxRequestBodySize = ReadingRoutes.MostBodyBytes;
            kestrel.Limits.MaxConcurrentConnections = MostConnections;
        });
        builder.Services.AddRouting();
        builder.Services.Configure<RouteHandlerOptions>(routes => routes.ThrowOnBadRequest = true);
        builder.Services.Configure<HostOptions>(host => host.ShutdownTimeout = TimeSpan.FromSeconds(3));
        builder.Services.ConfigureHttpJsonOptions(json => Replies.Configured(json.SerializerOptions));
        builder.Services.AddOpenApi(api =>
            api.AddOperationTransformer(BodyOf.Describe).AddDocumentTransformer((document, _, _) => Describe(document, options))
        );
        return builder.Build();
    }

    private static Task Describe(OpenApiDocument document, ServerOptions options)
    {
        document.Info = new()
        {
            Title = "TrafficTft",
            Version = "1",
            Description = "Live forecasts and alerts of road traffic.",
        };
        if (options.Token is not null)
        {
            document.AddComponent<IOpenApiSecurityScheme>(
                "token",
                new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
            );
            document.Security = [new() { [new("token", document)] = [] }];
        }

        return Task.CompletedTask;
    }
}
