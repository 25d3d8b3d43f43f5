namespace TrafficTft;

/// <summary>What each Slurm task asks for. What is not given is left to the cluster's defaults.</summary>
public sealed record SlurmOptions
{
    /// <summary>The partition.</summary>
    public string? Partition { get; init; }

    /// <summary>Processors for each task, which uses no more threads than it was given.</summary>
    public int? Cpus { get; init; }

    /// <summary>GPUs for each task.</summary>
    public int Gpus { get; init; }

    /// <summary>Memory for each task as Slurm writes it, such as 4G.</summary>
    public string? Memory { get; init; }

    /// <summary>The time limit of each task as Slurm writes it, such as 1:30:00.</summary>
    public string? TimeLimit { get; init; }

    /// <summary>The program and first arguments that start the command-line tool on a node.</summary>
    public IReadOnlyList<string> Tool { get; init; } = ["traffic-tft"];

    /// <summary>Told of what a waiting user should know, such as a full quota.</summary>
    internal Action<string>? Notify { get; init; }
}
