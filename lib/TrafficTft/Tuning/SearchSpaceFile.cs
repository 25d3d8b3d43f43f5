using System.Text.Json;

namespace TrafficTft;

/// <summary>Reads a search space from JSON.</summary>
public static class SearchSpaceFile
{
    private const int MostBytes = 10_000_000;
    private static readonly JsonDocumentOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    /// <summary>
    /// An object gives each option a list of choices, or <c>{"integer": [low, high, step]}</c>, <c>{"uniform": [low, high]}</c> or
    /// <c>{"log-uniform": [low, high]}</c>. A list of objects gives whole trials.
    /// </summary>
    /// <exception cref="BadInputException">The file is absent, or is not such JSON.</exception>
    public static SearchSpace Read(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        BadInputException.ThrowUnless(File.Exists(path), $"There is no search space at {path}. Check the path.");
        BadInputException.ThrowUnless(
            new FileInfo(path).Length <= MostBytes,
            $"{path} is larger than 10 MB, the limit for a search space."
        );
        try
        {
            JsonElement root = JsonElement.Parse(File.ReadAllText(path), Lenient);
            return root.ValueKind == JsonValueKind.Array
                ? root.EnumerateArray()
                    .Aggregate(new SearchSpace(), (space, trial) =>
                        space.Trial(trial.EnumerateObject().Select(value => (value.Name, Plain(value.Value))))
                    )
                : root.EnumerateObject().Aggregate(new SearchSpace(), Add);
        }
        catch (JsonException error)
        {
            throw new BadInputException(
                $"{path}, line {error.LineNumber + 1}: this is not valid JSON. Check the quotes, commas and brackets there.",
                error
            );
        }
        catch (InvalidOperationException error)
        {
            throw new BadInputException(
                $"{path} is not a search space. Give an object of options, or a list of trials whose values are numbers, words, true or false.",
                error
            );
        }
        catch (BadInputException error)
        {
            throw new BadInputException($"{path}: {error.Message}", error);
        }
    }

    private static object? Plain(JsonElement value) =>
        value.ValueKind switch
        {
            JsonValueKind.Null => null,
            JsonValueKind.Array or JsonValueKind.Object => throw new InvalidOperationException(),
            _ => value.ToString(),
        };

    private static SearchSpace Add(SearchSpace space, JsonProperty option)
    {
        if (option.Value.ValueKind == JsonValueKind.Array)
        {
            return space.Choice(option.Name, [.. option.Value.EnumerateArray().Select(Plain)]);
        }

        JsonProperty[] ranges = option.Value.ValueKind == JsonValueKind.Object ? [.. option.Value.EnumerateObject()] : [];
        double[] ends =
            ranges is [{ Value: { ValueKind: JsonValueKind.Array } list }]
            && list.EnumerateArray().All(end => end.ValueKind == JsonValueKind.Number)
                ? [.. list.EnumerateArray().Select(end => end.GetDouble())]
                : [];
        return (ranges.Length == 1 ? ranges[0].Name.ToLowerInvariant() : "", ends) switch
        {
            ("integer", { Length: 2 or 3 }) when ends.All(end => end == (int)end) => space.Integers(
                option.Name,
                (int)ends[0],
                (int)ends[1],
                ends.Length == 3 ? (int)ends[2] : 1
            ),
            ("uniform", [var low, var high]) => space.Uniform(option.Name, low, high),
            ("log-uniform", [var low, var high]) => space.LogUniform(option.Name, low, high),
            _ => throw new BadInputException(
                $"'{option.Name}' has {Words.Excerpt(option.Value.GetRawText())}. "
                    + """Give a list of choices, {"integer": [low, high]}, {"uniform": [low, high]} or {"log-uniform": [low, high]}."""
            ),
        };
    }
}
