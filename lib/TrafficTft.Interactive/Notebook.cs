using System.Reflection;
using Microsoft.AspNetCore.Html;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Formatting;
using TrafficTft.Reproductions;

namespace TrafficTft.Interactive;

/// <summary>What a notebook needs from its surroundings. The state here belongs to the one notebook that a process runs at a time.</summary>
public static class Notebook
{
    private static bool s_announced;

    /// <summary>Whether to train on a token budget: set by <c>--quick</c>, or in another kernel by the variable <c>TRAFFIC_TFT_QUICK=1</c>.</summary>
    public static bool Quick { get; private set; }

    /// <summary>Where to train: set by <c>--device</c>, and otherwise a GPU if there is one.</summary>
    public static ComputeDevice Device { get; private set; }

    /// <summary>Options for the thesis's trials that follow <see cref="Quick"/> and <see cref="Device"/>.</summary>
    public static ThesisOptions TrialOptions => new() { Quick = Quick, Device = Device };

    /// <summary>Once set, every table and chart is marked as simulated.</summary>
    internal static bool ShowsSimulatedData { get; private set; }

    /// <summary>Whether simulated data stands in for a real set that could not be had. No claim is then judged.</summary>
    internal static bool StandsIn { get; private set; }

    /// <summary>The unit of the data in use, for charts of results that do not carry their data.</summary>
    internal static string Unit { get; private set; } = "the data's unit";

    /// <summary>Data that the batch runner has loaded already, so that seven notebooks do not each try a download.</summary>
    internal static ThesisData? Preloaded { get; set; }

    /// <summary>Makes the library's tables, charts and results display themselves.</summary>
    public static void Start() => Start(Folders.Variable("TRAFFIC_TFT_QUICK") == "1", ComputeDevice.Auto, inBatch: false);

    /// <summary>Progress bars in the current cell.</summary>
    public static IProgress<TrainingProgress> Progress() => new LiveProgress();

    /// <summary>The model itself, or on a quick run the same with a token budget.</summary>
    public static Forecaster Budgeted(Forecaster model) => Quick ? model.Quick() : model;

    /// <summary>Marks every later table as simulated or not, as the data is, and returns the data.</summary>
    public static TrafficData Use(TrafficData data)
    {
        (ShowsSimulatedData, Unit) = (data.IsSimulated, data.Unit);
        return data;
    }

    /// <summary>Loads the thesis's data as <see cref="ThesisData.Load(string?, IProgress{DownloadProgress}?, CancellationToken)"/> does, and says so if it is simulated.</summary>
    public static ThesisData LoadThesisData(string? folder = null)
    {
        ThesisData data = Preloaded ?? ThesisData.Load(folder, new LiveProgress());
        Use(data.Traffic);
        Announce(data.WhySimulated);
        return data;
    }

    /// <summary>Loads a named set or a file. Where a public set cannot be had, a simulated city stands in, and the notebook says so.</summary>
    public static TrafficData Load(string name)
    {
        try
        {
            TrafficData data = Use(
                Datasets.Names.Contains(name) ? Datasets.Load(name, new LiveProgress()) : TrafficFiles.Read(name)
            );
            Announce(null);
            return data;
        }
        catch (DatasetUnavailableException error)
        {
            Announce(error.Message);
            return Use(
                name == Uci36.Name
                    ? new SimulatedCity().Generate()
                    : new SimulatedCity { Sensors = 6, Steps = 12_000 }
                        .Generate()
                        .WithReadings((_, _, flow) => Math.Round(1500 * flow)) with
                    {
                        Quantity = Quantity.Count,
                        Unit = "vehicles per 15 min",
                    }
            );
        }
    }

    /// <summary>An experiment that follows <see cref="Quick"/> and <see cref="Device"/>. A quick one has one seed, few origins and a short held-out period.</summary>
    public static Experiment Experiment(TrafficData data, int horizon, int testSteps, int seeds) =>
        new(data, horizon, testSteps)
        {
            Quick = Quick,
            Seeds = Quick ? 1 : seeds,
            Stride = Quick ? 1 + (testSteps * data.Sensors.Count / 1000) : 1,
            Fit = new() { Device = Device, HeldOutSteps = Quick ? horizon + 12 : null },
        };

    /// <summary>Shows figures from a paper under a notice that says so, unless the notebook runs on a stand-in.</summary>
    public static void ShowPublished(string source, Microsoft.Data.Analysis.DataFrame table) =>
        Show(
            StandsIn
                ? Html.Notice($"{Html.SimulatedLabel}.", "Published figures are left out.")
                : Html.Notice("Published figures.", source) + Html.Table(table, simulated: false)
        );

    internal static void Start(bool quick, ComputeDevice device, bool inBatch)
    {
        (Quick, Device, ShowsSimulatedData, StandsIn, s_announced) = (quick, device, false, false, false);
        AppDomain.CurrentDomain.AssemblyResolve -= LoadedFSharpCore;
        AppDomain.CurrentDomain.AssemblyResolve += LoadedFSharpCore;
        Formatters.Register(inBatch);
        if (!inBatch)
        {
            Interrupts.Listen();
            Show(LiveCharts.Library());
        }
    }

    // Plotly.NET asks for a newer FSharp.Core than the stock kernel has loaded, and works with the older.
    private static Assembly? LoadedFSharpCore(object? sender, ResolveEventArgs wanted) =>
        new AssemblyName(wanted.Name).Name == "FSharp.Core"
            ? AppDomain.CurrentDomain.GetAssemblies().FirstOrDefault(loaded => loaded.GetName().Name == "FSharp.Core")
            : null;

    private static void Announce(string? whySimulated)
    {
        if (whySimulated is not null)
        {
            StandsIn = true;
            Show(
                Html.Notice(
                    $"{Html.SimulatedLabel}: this notebook runs on simulated-city, and compares nothing with published figures.",
                    whySimulated
                )
            );
        }

        if (Quick && !s_announced)
        {
            s_announced = true;
            Show(Html.Notice("Quick run.", ThesisReport.QuickNotice));
        }
    }

    private static void Show(string html) =>
        KernelInvocationContext.Current?.Display(new HtmlString(html), HtmlFormatter.MimeType);
}
