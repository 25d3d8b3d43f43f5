namespace TrafficTft;

/// <summary>Tells which file a path leads to, so that an output never replaces an input.</summary>
internal static class RealPaths
{
    private const int MostLinks = 40;

    private static readonly StringComparer Comparer = OperatingSystem.IsLinux()
        ? StringComparer.Ordinal
        : StringComparer.OrdinalIgnoreCase;

    /// <summary>The full path, with every link in it followed. The file need not exist.</summary>
    /// <exception cref="IOException">The links lead in a circle.</exception>
    public static string Of(string path)
    {
        int links = 0;
        string Follow(string full)
        {
            if (Path.GetDirectoryName(full) is not { } parent)
            {
                return full;
            }

            string folder = Follow(parent);
            string real = Path.GetFullPath(Path.Combine(folder, Path.GetFileName(full)));
            return new FileInfo(real).LinkTarget is not { } target ? real
                : ++links <= MostLinks ? Follow(Path.TrimEndingDirectorySeparator(Path.Combine(folder, target)))
                : throw new IOException($"The links of {path} lead in a circle. Give another path.");
        }

        return Follow(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
    }

    public static bool IsWithin(string path, string folder) =>
        Path.GetDirectoryName(Of(path)) is { } parent && (Comparer.Equals(parent, Of(folder)) || IsWithin(parent, folder));

    /// <exception cref="BadInputException">One of the outputs is one of the inputs.</exception>
    public static void RequireApart(IEnumerable<string> outputs, IEnumerable<string?> inputs)
    {
        HashSet<string> used = inputs
            .Where(input => !string.IsNullOrEmpty(input))
            .Select(input => Of(input!))
            .ToHashSet(Comparer);
        string? clash = outputs.FirstOrDefault(output => used.Contains(Of(output)));
        BadInputException.ThrowUnless(
            clash is null,
            $"The output '{clash}' is a file that this command also uses, and would replace it. Give another name."
        );
    }

    /// <summary>The path of an output, once it is known to be none of the inputs.</summary>
    public static string Apart(string output, IEnumerable<string?> inputs)
    {
        RequireApart([output], inputs);
        return output;
    }
}
