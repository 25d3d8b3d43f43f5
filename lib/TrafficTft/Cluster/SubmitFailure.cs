using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>How sbatch failed. Its exit code is nearly always 1, so its words must tell whether waiting can help.</summary>
internal sealed partial record SubmitFailure(int ExitCode, string Message)
{
    /// <summary>What the program timeout ends with. Higher codes stand for signals.</summary>
    private const int TimeoutCode = 124;

    /// <summary>Whether the controller's answer never came, so that it may have taken the job.</summary>
    public bool IsInDoubt => ExitCode is < 0 or TimeoutCode or > 128 || Message.Length == 0 || NoAnswer().IsMatch(Message);

    /// <summary>Slurm's general sentence on submit limits also follows other limits, such as that of time, which it then names.</summary>
    public bool IsQuota =>
        NamedLimit().Match(Message) is { Success: true } limit
            ? limit.Value.Contains("Submit", StringComparison.Ordinal)
            : Message.Contains("job submit limit", StringComparison.Ordinal);

    /// <summary>Whether other people's jobs count towards the limit.</summary>
    public bool IsSharedQuota =>
        Message.Contains("GrpSubmit", StringComparison.Ordinal) || Message.Contains("PerAccount", StringComparison.Ordinal);

    [GeneratedRegex(@"\b(QOS|Assoc|Max)[A-Z]\w+")]
    private static partial Regex NamedLimit();

    [GeneratedRegex(
        "timed out|timeout|unable to contact|connect|zero bytes|temporarily|try again|standby mode|communication|unexpected message",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NoAnswer();
}
