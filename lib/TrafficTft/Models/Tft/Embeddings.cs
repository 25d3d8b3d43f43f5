namespace TrafficTft;

/// <summary>A categorical input's vectors, [1, classes, width].</summary>
internal sealed record Embedding<T>(string Name, T Table, int Classes, int Width);

/// <summary>
/// How a group of inputs becomes vectors: a table for each categorical, and a prescaler, x slope + offset, for each real.
/// Slopes and offsets are [reals, 1, size], or null if there is no real.
/// </summary>
internal sealed record Embeddings<T>(IReadOnlyList<Embedding<T>> Categoricals, int Reals, T? Slopes, T? Offsets)
    where T : class
{
    public int Count => Categoricals.Count + Reals;

    public static Embeddings<T> Of(IOperations<T> ops, TftArchitecture shape, CovariateRole role)
    {
        Embedding<T> Embed(InputVariable variable)
        {
            int width = shape.EmbeddingWidth(variable.Classes);
            T table = ops.Weight(new($"embedding.{variable.Name}", 1, variable.Classes, width, new Initial(Deviation: 1)));
            // One more row, the mean of the others, stands for a class that training never saw.
            T mean = ops.Linear(ops.Constant(Block.Of(1, 1, variable.Classes, (_, _, _) => 1.0 / variable.Classes)), table);
            return new(variable.Name, ops.SwapGroupsAndRows(ops.Concat(ops.SwapGroupsAndRows(table), mean)), variable.Classes + 1, width);
        }

        InputVariable[] variables = [.. shape.Inputs.Variables.Where(variable => variable.Role == role)];
        int reals = variables.Count(variable => !variable.IsCategorical);
        T? Prescaler(string part) =>
            reals == 0 ? null : ops.Weight(new($"prescaler.{role.ToString().ToLowerInvariant()}.{part}", reals, 1, shape.ContinuousSize, new Initial(Bound: 1)));
        return new([.. variables.Where(variable => variable.IsCategorical).Select(Embed)], reals, Prescaler("weight"), Prescaler("bias"));
    }

    public Embeddings<T> Then(IOperations<T> ops, Embeddings<T> other)
    {
        T? Join(T? first, T? second) => first is null || second is null ? first ?? second : ops.Concat(first, second);
        return new([.. Categoricals, .. other.Categoricals], Reals + other.Reals, Join(Slopes, other.Slopes), Join(Offsets, other.Offsets));
    }
}
