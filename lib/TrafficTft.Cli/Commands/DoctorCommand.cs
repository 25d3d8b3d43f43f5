using System.CommandLine;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TrafficTft.Cli;

/// <summary>Says what works on this machine, and what to do about the rest.</summary>
internal static class DoctorCommand
{
    private enum State
    {
        Ok,

        /// <summary>An optional part is not there. All that does not need it works.</summary>
        Absent,

        /// <summary>Something that is installed or set does not work.</summary>
        Broken,
    }

    public static Command Create()
    {
        var command = new Command("doctor", "Check this machine: its processor, libraries, GPU, notebook kernel and folders.")
        {
            CommandLine.Json,
        };
        command.SetAction(Run);
        return command;
    }

    private static int Run(ParseResult parsed)
    {
        Finding[] findings = [.. Machine(), OfLibtorch(), .. OfGpu(), OfTrees(), OfSumo(), OfKernel(), .. OfFolders()];
        int width = findings.Max(finding => finding.Topic.Length);
        IEnumerable<string> lines = findings.Select(finding =>
            $"{finding.Topic.PadRight(width)}  {finding.State.ToString().ToLowerInvariant(), -6}  {finding.Detail}"
        );
        CommandLine.Report(parsed, new { Findings = findings }, string.Join('\n', lines));
        return findings.Any(finding => finding.State == State.Broken) ? ExitCodes.Failed : ExitCodes.Done;
    }

    private static IEnumerable<Finding> Machine()
    {
        string system = $"{NativeFolders.RuntimeIdentifier}, {RuntimeInformation.OSDescription}";
        yield return new("platform", State.Ok, $"{system}, {RuntimeInformation.FrameworkDescription}");

        double gigabytes = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9;
        yield return new("resources", State.Ok, $"{Words.Count(Parallelism.Threads, "thread")}, {gigabytes:F1} GB of memory");

        string width =
            $"{32 * Vector<float>.Count} bits{(Vector512.IsHardwareAccelerated ? ", and 512 in matrix products" : "")}";
        yield return Vector.IsHardwareAccelerated
            ? new("vectors", State.Ok, width)
            : new("vectors", State.Absent, "The runtime uses no vector instructions here, so training is many times slower.");
    }

    private static Finding OfLibtorch() =>
        Libtorch.WhyUnavailable is { } cause
            ? new(
                "libtorch",
                LibtorchFiles.ArePresent ? State.Broken : State.Absent,
                $"{cause} Only the GPU and the networks other than tft and stid need it."
            )
            : new("libtorch", State.Ok, $"{LibtorchFiles.Version}, the {(LibtorchFiles.IsCudaBuild ? "CUDA" : "CPU")} build");

    private static IEnumerable<Finding> OfGpu() =>
        Gpu.WhyNot is { } cause
            ? [new("gpu", LibtorchFiles.IsCudaBuild ? State.Broken : State.Absent, cause)]
            : DeviceCheck.All(onGpu: true).Select(OfStep);

    private static Finding OfStep(DeviceCheck check)
    {
        string outcome = check.Failure is { } failure
            ? $"failed: {failure}"
            : $"differs from the CPU's by a relative {check.Difference:0.0e0}.";
        string detail = $"A training step of {check.Model} {outcome}";
        return check.Agrees ? new("gpu", State.Ok, detail) : new("gpu", State.Broken, $"{detail} Train with --device cpu.");
    }

    private static Finding OfTrees() =>
        LightGbm.IsAvailable
            ? new("lightgbm", State.Ok, "It loads.")
            : new("lightgbm", State.Absent, $"{LightGbm.WhyUnavailable}. Only training trees needs it.");

    private static Finding OfSumo() =>
        Simulation.SumoPrograms.WhyUnavailable is { } cause
            ? new("sumo", State.Absent, $"{cause} Only the closed loop needs it.")
            : new("sumo", State.Ok, Simulation.SumoPrograms.Find("sumo")!);

    private static Finding OfKernel() =>
        JupyterKernel.WhyUnusable() is { } cause
            ? new(
                "kernel",
                File.Exists(JupyterKernel.SpecFile) ? State.Broken : State.Absent,
                $"{cause} To open the notebooks in Jupyter, run 'traffic-tft kernel install'."
            )
            : new("kernel", State.Ok, JupyterKernel.SpecFile);

    private static IEnumerable<Finding> OfFolders()
    {
        var store = DatasetStore.FromEnvironment();
        yield return store.DataFolder switch
        {
            null => new("data", State.Absent, "TRAFFIC_TFT_DATA is not set, so public data sets are downloaded when first used."),
            { } folder when !Directory.Exists(folder) => new(
                "data",
                State.Broken,
                $"TRAFFIC_TFT_DATA is {folder}, which is no folder. Correct the variable, or unset it."
            ),
            { } folder => new("data", State.Ok, folder + SetsIn(folder)),
        };
        yield return Writable("downloads", store.DownloadFolder, "TRAFFIC_TFT_DOWNLOADS");
        yield return Writable("cache", Folders.Cache, "TRAFFIC_TFT_CACHE");
    }

    private static string SetsIn(string folder)
    {
        string[] sets = [.. Datasets.Names.Where(name => Directory.Exists(Path.Combine(folder, name)))];
        return sets.Length == 0 ? "" : $", with {Words.List(sets, most: sets.Length)}";
    }

    /// <summary>A folder that does not exist yet is not made; the nearest one above it is tried.</summary>
    private static Finding Writable(string topic, string folder, string variable)
    {
        try
        {
            string existing = Path.GetFullPath(folder);
            while (!Path.Exists(existing) && Path.GetDirectoryName(existing) is { } parent)
            {
                existing = parent;
            }

            CommandLine.ProbeWriting(existing);
            return new(topic, State.Ok, folder + SetsIn(folder));
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return new(topic, State.Broken, $"{folder} cannot be written to. Set {variable} to a folder that can.");
        }
    }

    private sealed record Finding(string Topic, State State, string Detail);
}
