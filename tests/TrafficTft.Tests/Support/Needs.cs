using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

/// <summary>Files, programs and time that some tests need. Without them a test skips, and says what is missing.</summary>
internal static class Needs
{
    private static readonly Lazy<ThesisData> Uci = new(() => ThesisData.Load(null, RealData(), null, default));

    public static string Shared(params string[] path)
    {
        string? root = Folders.Variable("TRAFFIC_TFT_SHARED");
        Assert.SkipWhen(root is null, $"Needs {Path.Combine(path)} under TRAFFIC_TFT_SHARED, which is not set.");
        return Path.Combine([root!, .. path]);
    }

    /// <summary>For the slowest tests, and those that drive a browser. Together they take longer than all the rest.</summary>
    public static void Time() =>
        Assert.SkipUnless(Folders.Variable("TRAFFIC_TFT_SLOW_TESTS") == "1", "Needs time: set TRAFFIC_TFT_SLOW_TESTS=1.");

    /// <summary>A store that holds the real sets and can reach no server.</summary>
    public static DatasetStore RealData() => new(Shared("data"), Path.GetTempPath(), LoopbackServer.ClosedAddress());

    public static ThesisData Thesis()
    {
        Shared("data", Uci36.Name);
        return Uci.Value;
    }

    public static string Program(string name)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"Needs {name} on PATH.");
        return path!;
    }

    /// <summary>For a test that would not meet the library's own exception, because it runs the tool or catches errors.</summary>
    public static void Libtorch() =>
        Assert.SkipWhen(TrafficTft.Libtorch.WhyUnavailable is not null, $"Needs libtorch. {TrafficTft.Libtorch.WhyUnavailable}");

    public static void OnnxRuntime()
    {
        try
        {
            _ = Microsoft.ML.OnnxRuntime.OrtEnv.Instance();
        }
        catch (TypeInitializationException error) when (error.GetBaseException() is DllNotFoundException)
        {
            Assert.Skip("Needs ONNX Runtime, which cannot be loaded here.");
        }
    }

    public static void Posix() => Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs a POSIX shell and its signals.");

    /// <summary>Chromium, or a browser built on it.</summary>
    public static string Browser()
    {
        string? path = Cli.Browser.Find();
        Assert.SkipWhen(path is null, "Needs Chromium or Chrome.");
        return path!;
    }

    /// <summary>Jupyter, with our kernel registered.</summary>
    public static string Jupyter()
    {
        string jupyter = Program("jupyter");
        Assert.SkipUnless(Cli.JupyterKernel.WhyUnusable() is null, "Needs the kernel: run traffic-tft kernel install.");
        return jupyter;
    }

    /// <summary>The system's own Python, if it has a module.</summary>
    public static string Python(string module)
    {
        const string Path = "/usr/bin/python3";
        Assert.SkipUnless(
            !OperatingSystem.IsWindows() && File.Exists(Path) && Command.Run(Path, ["-c", $"import {module}"]).ExitCode == 0,
            $"Needs {Path} with the module {module}."
        );
        return Path;
    }
}
