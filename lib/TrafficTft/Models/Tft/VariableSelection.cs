namespace TrafficTft;

/// <summary>Gives each input its own vector and a weight, and returns the weighted sum (equations 1 to 3 of the thesis).</summary>
internal sealed class VariableSelection<T>
    where T : class
{
    private readonly T[] _categoricals;
    private readonly RealBranches? _reals;
    private readonly Scorer? _scorer;
    private readonly (T Zeros, T Scores)? _fixed;

    public VariableSelection(IOperations<T> ops, string name, TftArchitecture shape, Embeddings<T> inputs, bool takesContext)
    {
        T Resample(Embedding<T> embedding)
        {
            var resampler = new Resampler<T>(ops, $"{name}.categorical.{embedding.Name}", embedding.Width, shape.HiddenSize);
            T interpolated = ops.Linear(embedding.Table, resampler.Interpolation(ops, 0, 1, embedding.Width));
            return resampler.Norm.Apply(ops, resampler.Mask(ops, interpolated, embedding.Classes));
        }

        _categoricals = [.. inputs.Categoricals.Select(Resample)];
        _reals = inputs is { Slopes: { } slopes, Offsets: { } offsets }
            ? new RealBranches(ops, $"{name}.reals", shape, inputs.Reals, slopes, offsets)
            : null;
        _scorer =
            inputs.Count > 1 && shape.Blocks.VariableSelection
                ? new Scorer(ops, $"{name}.scorer", shape, inputs, takesContext)
                : null;
        if (inputs.Count > 1 && _scorer is null)
        {
            // Without selection each input has one learned score, which a map of zeros spreads over steps and windows.
            _fixed = (
                ops.Constant(Block.Zeros(1, inputs.Reals > 0 ? inputs.Reals : inputs.Count, inputs.Count)),
                ops.Weight(new($"{name}.scores", 1, 1, inputs.Count, Initial.Zero))
            );
        }
    }

    /// <summary>The sum [steps, windows, hidden] and the weights [steps, windows, inputs].</summary>
    public (T Selected, T Weights) Apply(IOperations<T> ops, InputValues<T> values, T? context = null)
    {
        // A lone input needs no score: the softmax of any single column is 1.
        T columns = values.Reals ?? values.Codes!;
        T weights = ops.Softmax(
            _scorer?.Apply(ops, values, context)
                ?? (_fixed is { } constant ? ops.Linear(columns, constant.Zeros, constant.Scores) : columns)
        );
        T[] categoricals = [.. _categoricals.Select((table, column) => ops.Lookup(table, values.Codes!, column))];
        return (ops.Mix(weights, categoricals, _reals?.Apply(ops, ops.PerVariable(values.Reals!))), weights);
    }

    /// <summary>A GRN for each real, all in one stack, with the prescaler folded into its first map and into its skip connection.</summary>
    private sealed class RealBranches
    {
        private readonly (T Slope, T Offset) _first;
        private readonly (T Slope, T Offset) _skip;
        private readonly Resampler<T>? _resampler;
        private readonly GatedResidualTail<T> _tail;

        public RealBranches(IOperations<T> ops, string name, TftArchitecture shape, int reals, T slopes, T offsets)
        {
            (int size, int hidden) = (shape.ContinuousSize, Math.Min(shape.ContinuousSize, shape.HiddenSize));
            var first = new Dense<T>(ops, $"{name}.first", size, hidden, Initial.Kaiming(size), Initial.Zero, reals);
            _first = (ops.Linear(slopes, first.Weight), first.Apply(ops, offsets));
            _skip = (slopes, offsets);
            if (size != shape.HiddenSize)
            {
                _resampler = new Resampler<T>(ops, $"{name}.skip", size, shape.HiddenSize, reals);
                T interpolation = _resampler.Interpolation(ops, 0, 1, size);
                _skip = (
                    _resampler.Mask(ops, ops.Linear(slopes, interpolation), 1),
                    _resampler.Mask(ops, ops.Linear(offsets, interpolation), 1)
                );
            }

            _tail = new(ops, name, hidden, shape.HiddenSize, shape.Blocks.Gating, groups: reals);
        }

        public T Apply(IOperations<T> ops, T values)
        {
            // [reals, values, 1] to [reals, values, hidden]
            T skip = _resampler is { Norm: var norm }
                ? ops.NormOfLine(values, new(_skip.Slope, _skip.Offset, norm.Gain, norm.Bias))
                : ops.Linear(values, _skip.Slope, _skip.Offset);
            return _tail.Apply(ops, ops.Linear(values, _first.Slope, _first.Offset), skip);
        }
    }

    /// <summary>The GRN that reads all inputs' vectors and scores each input.</summary>
    private sealed class Scorer
    {
        private readonly FoldedMap<T> _first;
        private readonly FoldedMap<T> _skip;
        private readonly Resampler<T>? _resampler;
        private readonly GatedResidualTail<T> _tail;

        public Scorer(IOperations<T> ops, string name, TftArchitecture shape, Embeddings<T> inputs, bool takesContext)
        {
            int width = inputs.Categoricals.Sum(embedding => embedding.Width) + (inputs.Reals * shape.ContinuousSize);
            int hidden = Math.Min(shape.HiddenSize, inputs.Count);
            Resampler<T>? resampler = _resampler = width == inputs.Count ? null : new(ops, $"{name}.skip", width, inputs.Count);
            _first = new(
                ops,
                inputs,
                shape.ContinuousSize,
                (part, _, parts, rows) => ops.Weight(new($"{name}.first.{part}", parts, rows, hidden, Initial.Kaiming(width))),
                bias: ops.Weight(new($"{name}.first.bias", 1, 1, hidden, Initial.Zero))
            );
            _skip = new(
                ops,
                inputs,
                shape.ContinuousSize,
                (_, firstRow, parts, rows) => ops.Constant(Interpolations.Part(width, inputs.Count, firstRow, parts, rows)),
                finish: resampler is null ? null : (interpolated, rows) => resampler.Mask(ops, interpolated, rows)
            );
            _tail = new(ops, name, hidden, inputs.Count, shape.Blocks.Gating, takesContext ? shape.HiddenSize : 0);
        }

        public T Apply(IOperations<T> ops, InputValues<T> values, T? context)
        {
            T skip = _skip.Apply(ops, values);
            return _tail.Apply(ops, _first.Apply(ops, values), _resampler?.Norm.Apply(ops, skip) ?? skip, context);
        }
    }
}
