using System.Diagnostics;
using System.Globalization;

namespace TrafficTft.Benchmarks;

internal static class Programs
{
    public const string Python = "/usr/bin/python3";

    /// <summary>The command that starts these benchmarks in a fresh process.</summary>
    public static string[] Itself => ["dotnet", typeof(Programs).Assembly.Location];

    public static double OwnPeakMegabytes()
    {
        using var process = Process.GetCurrentProcess();
        return process.PeakWorkingSet64 / 1e6;
    }

    /// <summary>Runs a program that prints numbers.</summary>
    public static double[] Numbers(params string[] command)
    {
        using Process process = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? [.. output.Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))]
            : throw new BadInputException(
                command[0] == Python
                    ? $"{Python} failed. The benchmarks need it with pandas, statsmodels and optuna."
                    : $"{string.Join(' ', command)} failed."
            );
    }

    /// <summary>Runs the tool in a process of its own.</summary>
    public static (double Seconds, double PeakMegabytes) TimeTool(params string[] arguments)
    {
        string tool = Path.Combine(AppContext.BaseDirectory, "TrafficTft.Cli.dll");
        long start = Stopwatch.GetTimestamp();
        using Process process = Process.Start(
            new ProcessStartInfo("dotnet", [tool, .. arguments]) { RedirectStandardOutput = true }
        )!;
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        long peak = 0;
        while (!process.WaitForExit(20))
        {
            try
            {
                process.Refresh();
                peak = Math.Max(peak, process.PeakWorkingSet64);
            }
            catch (InvalidOperationException)
            {
                // It ended between the two calls.
            }
        }

        BadInputException.ThrowUnless(process.ExitCode == 0, $"The tool failed. {output.Result}");
        return (Stopwatch.GetElapsedTime(start).TotalSeconds, peak / 1e6);
    }
}
