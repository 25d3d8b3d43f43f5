using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>One part of a window as a single matrix: its reals, and then a flag for each class of each categorical. An unseen class is the mean of the flags.</summary>
internal sealed class DenseInputs(InputGroup group)
{
    /// <summary>The name in a trace of the matrix, whose gradient is then tracked.</summary>
    public const string Traced = "inputs";

    /// <summary>The input that each column comes from.</summary>
    public IReadOnlyList<string> Names { get; } =
    [
        .. group.Reals.Select(input => input.Name),
        .. group.Categoricals.SelectMany(input => Enumerable.Repeat(input.Name, input.Classes)),
    ];

    public int Width => Names.Count;

    /// <summary>[windows, steps, width]</summary>
    public Tensor Read(TorchPass pass, InputBlock block)
    {
        Tensor Flags(InputVariable input, int column) =>
            Block
                .Of(block.Codes.Groups, block.Codes.Rows, input.Classes, (step, window, code) => block.Codes[step, window, column]
                        is var given
                    && given >= input.Classes
                        ? 1.0 / input.Classes
                    : given == code ? 1
                    : 0)
                .ToTensor(pass.Device);
        Tensor matrix = cat([block.Reals.ToTensor(pass.Device), .. group.Categoricals.Select(Flags)], 2)
            .transpose(0, 1)
            .contiguous();
        pass.Record(Traced, () => matrix.requires_grad_());
        return matrix;
    }
}
