namespace TrafficTft;

/// <summary>
/// How a group of inputs becomes vectors: a table for each categorical, and a prescaler, x slope + offset, for each real.
/// Slopes and offsets are [reals, 1, size], or null if there is no real.
/// </summary>
internal sealed record Embeddings<T>(IReadOnlyList<Embedding<T>> Categoricals, int Reals, T? Slopes, T? Offsets)
    where T : class
{
    public int Count => Categoricals.Count + Reals;

    public static Embeddings<T> Of(IOperations<T> ops, TftArchitecture shape, CovariateRole role, bool aheadOnly = false)
    {
        Embedding<T> Embed(InputVariable variable) =>
            Embedding<T>.Of(
                ops,
                variable.Name,
                variable.Classes,
                shape.EmbeddingWidth(variable.Classes),
                new Initial(Deviation: 1)
            );
        InputVariable[] variables =
        [
            .. shape.Selectable.Variables.Where(variable => variable.Role == role && variable.IsAheadOnly == aheadOnly),
        ];
        int reals = variables.Count(variable => !variable.IsCategorical);
        T? Prescaler(string part) =>
            reals == 0
                ? null
                : ops.Weight(
                    new(
                        $"prescaler.{(aheadOnly ? "ahead" : role.ToString().ToLowerInvariant())}.{part}",
                        reals,
                        1,
                        shape.ContinuousSize,
                        new Initial(Bound: 1)
                    )
                );
        return new(
            [.. variables.Where(variable => variable.IsCategorical).Select(Embed)],
            reals,
            Prescaler("weight"),
            Prescaler("bias")
        );
    }

    public Embeddings<T> Then(IOperations<T> ops, Embeddings<T> other)
    {
        T? Join(T? first, T? second) => first is null || second is null ? first ?? second : ops.Concat(first, second);
        return new(
            [.. Categoricals, .. other.Categoricals],
            Reals + other.Reals,
            Join(Slopes, other.Slopes),
            Join(Offsets, other.Offsets)
        );
    }
}
