using System.Diagnostics;
using System.Globalization;

namespace TrafficTft.Benchmarks;

internal static class Programs
{
    public const string Python = "/usr/bin/python3";

    /// <summary>Runs a program that prints numbers.</summary>
    public static double[] Numbers(params string[] command)
    {
        using Process process = Process.Start(new ProcessStartInfo(command[0], command[1..]) { RedirectStandardOutput = true })!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return process.ExitCode == 0
            ? [.. output.Split(' ').Select(figure => double.Parse(figure, CultureInfo.InvariantCulture))]
            : throw new BadInputException(
                $"{command[0]} failed. The benchmarks need {Python} with pandas, statsmodels and optuna."
            );
    }
}
