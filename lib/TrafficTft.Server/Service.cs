using Microsoft.AspNetCore.Http;

namespace TrafficTft.Server;

/// <summary>The parts of one server, and the work that they do in the background.</summary>
internal sealed class Service : IDisposable
{
    private readonly Changes _changes = new();

    /// <exception cref="BadInputException">The folder, the model or an option cannot be used.</exception>
    public Service(ServerOptions options)
    {
        Options = options;
        Problems = new(options.Log);
        Database = new(options.State) { Wrote = () => Problems[Problems.Storage] = null };
        try
        {
            Spool.Clear(Database);
            Models = new(Database, _changes, Problems, options);
            Intake = new(Database, options, Models.Current, _changes);
            Refresher = new(Database, Intake, _changes, Models, Problems, options);
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public ServerOptions Options { get; }

    public Problems Problems { get; }

    public Database Database { get; }

    public Models Models { get; }

    public Intake Intake { get; }

    public Refresher Refresher { get; }

    /// <summary>Each goes on until it is stopped, so one that ends sooner has failed.</summary>
    public Task[] Start(CancellationToken stopping)
    {
        Task OnThread(Action<CancellationToken> work) =>
            Task.Factory.StartNew(() => work(stopping), stopping, TaskCreationOptions.LongRunning, TaskScheduler.Default);

        Task?[] tasks =
        [
            OnThread(Refresher.Run),
            Options.ModelFile is null ? null : OnThread(token => Models.Watch(Intake, token)),
            Options.Watch is { } folder ? OnThread(new FolderWatch(folder, Database, Intake, Problems, Options.Log).Run) : null,
            Options.Retrains ? OnThread(new Retrainer(Refresher, Models, Problems, Options.Log).Run) : null,
            Options.Webhook is { } address ? new Webhook(address, Database, Problems).Run(stopping) : null,
            Options.IsDemo ? OnThread(new DemoFeed(this).Run) : null,
        ];
        return [.. tasks.OfType<Task>()];
    }

    /// <summary>The forecasts with all that has been acknowledged for some sensors, or with <paramref name="wait"/> false the last ones.</summary>
    /// <exception cref="RefusedException">There are none.</exception>
    public async Task<Snapshot> Fresh(string[]? sensors, bool? wait, CancellationToken cancellation) =>
        (wait == false ? Refresher.Latest : await Refresher.Including(_changes.Awaited(sensors), cancellation))
        ?? throw new RefusedException(
            StatusCodes.Status503ServiceUnavailable,
            Refresher.Hindrance ?? "There is no forecast yet."
        );

    /// <summary>The same for a reply that has something to say without forecasts.</summary>
    public async Task<Snapshot?> FreshOrLast(string[]? sensors, bool? wait, CancellationToken cancellation) =>
        (wait == false ? null : await Refresher.Including(_changes.Awaited(sensors), cancellation)) ?? Refresher.Latest;

    public TResult ChangeEvents<TResult>(Func<Transaction, TResult> change)
    {
        TResult result = Database.Write(change);
        _changes.Add([]).Acknowledge();
        return result;
    }

    public void Dispose()
    {
        Database.Dispose();
        _changes.Dispose();
    }
}
