using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>The memory of one pass, and in training the adjoint of each operation, to be run in reverse.</summary>
internal sealed class Tape(Arena arena)
{
    private readonly List<Action> _adjoints = [];

    public Arena Arena { get; } = arena;

    /// <summary>Adds a gradient that is no longer needed to an input's, or saves the pass by handing it over.</summary>
    public static void PassOn(Panel gradient, Panel input)
    {
        if (input.Gradient is null)
        {
            input.Gradient = gradient;
        }
        else
        {
            LinearKernels.AddFolded(gradient.Vectors, input.Gradient.Vectors);
        }
    }

    /// <summary>The same for a gradient that is still needed. If the input was repeated, its repeats are added.</summary>
    public void PassCopy(ReadOnlySpan<Floats> gradient, Panel input)
    {
        if (!input.IsTracked)
        {
            return;
        }

        if (input.Gradient is null)
        {
            input.Gradient = input.Like(Arena, input.Columns);
            gradient[..input.Vectors.Length].CopyTo(input.Gradient.Vectors);
            gradient = gradient[input.Vectors.Length..];
        }

        LinearKernels.AddFolded(gradient, input.Gradient.Vectors);
    }

    /// <summary>Notes how to pass the output's gradient on to the inputs, if any of them depends on a trained weight. The adjoint may overwrite that gradient.</summary>
    public Panel Record(Panel output, ReadOnlySpan<Panel?> inputs, Action<Panel> adjoint)
    {
        foreach (Panel? input in inputs)
        {
            output.IsTracked |= input is { IsTracked: true };
        }

        if (output.IsTracked)
        {
            _adjoints.Add(() => adjoint(GradientOf(output)));
        }

        return output;
    }

    public void RunBackward()
    {
        for (int index = _adjoints.Count - 1; index >= 0; index--)
        {
            _adjoints[index]();
        }
    }

    /// <summary>The sum so far, to be added to.</summary>
    public Panel GradientOf(Panel value) => value.Gradient ??= Zeros(value.Like(Arena, value.Columns));

    public Panel Zeros(int groups, int totalRows, int columns) => Zeros(new Panel(Arena, groups, totalRows, columns));

    private static Panel Zeros(Panel panel)
    {
        panel.Scalars.Clear();
        return panel;
    }
}
