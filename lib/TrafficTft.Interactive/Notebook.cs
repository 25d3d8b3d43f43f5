using Microsoft.AspNetCore.Html;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Formatting;
using TrafficTft.Reproductions;

namespace TrafficTft.Interactive;

/// <summary>What a notebook needs from its surroundings. The state here belongs to the one notebook that a process runs at a time.</summary>
public static class Notebook
{
    /// <summary>Whether to train on a token budget: set by <c>--quick</c>, or in another kernel by the variable <c>TRAFFIC_TFT_QUICK=1</c>.</summary>
    public static bool Quick { get; private set; }

    /// <summary>Where to train: set by <c>--device</c>, and otherwise a GPU if there is one.</summary>
    public static ComputeDevice Device { get; private set; }

    /// <summary>Options for the thesis's trials that follow <see cref="Quick"/> and <see cref="Device"/>.</summary>
    public static TrialOptions Trials => new() { Quick = Quick, Device = Device };

    /// <summary>Once set, every table and chart is marked as simulated.</summary>
    internal static bool ShowsSimulatedData { get; private set; }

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
        ShowsSimulatedData = data.IsSimulated;
        return data;
    }

    /// <summary>Loads the thesis's data as <see cref="ThesisData.Load(string?, IProgress{DownloadProgress}?, CancellationToken)"/> does, and says so if it is simulated.</summary>
    public static ThesisData LoadThesisData(string? folder = null)
    {
        ThesisData data = Preloaded ?? ThesisData.Load(folder, new LiveProgress());
        Use(data.Traffic);
        if (data.WhySimulated is { } why)
        {
            Show(Html.Notice($"{Html.SimulatedLabel}: this notebook runs on simulated-city, and compares nothing with the thesis.", why));
        }

        if (Quick)
        {
            Show(Html.Notice("Quick run.", ThesisReport.QuickNotice));
        }

        return data;
    }

    internal static void Start(bool quick, ComputeDevice device, bool inBatch)
    {
        (Quick, Device, ShowsSimulatedData) = (quick, device, false);
        Formatters.Register(inBatch);
    }

    private static void Show(string html) => KernelInvocationContext.Current?.Display(new HtmlString(html), HtmlFormatter.MimeType);
}
