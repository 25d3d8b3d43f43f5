using System.Numerics;

namespace TrafficTft;

/// <summary>The pretrained network's inputs for some forecasts, each of one sensor and one step.</summary>
internal sealed class LikeDayBatch(int rows)
{
    public const int DayInputs = 40;
    public const int ContextInputs = 64;

    /// <summary>The first inputs of each day, and of the context, are in the sensor's unit. A forecast is mostly a weighted sum of them.</summary>
    public const int Terms = 16;

    public const int Heads = 4;

    private const float MostValue = 30;

    /// <summary>Added to the score of a day that is absent.</summary>
    private const float Absent = -60;

    public int Rows => rows;

    /// <summary>[day, row, input]</summary>
    public Block Days { get; } = Block.Zeros(LikeDays.Most, rows, DayInputs);

    /// <summary>[row, day, term]</summary>
    public Block DayTerms { get; } = Block.Zeros(rows, LikeDays.Most, Terms);

    /// <summary>[row, head, day]</summary>
    public Block Mask { get; } = Block.Zeros(rows, Heads, LikeDays.Most);

    /// <summary>[1, row, input]</summary>
    public Block Context { get; } = Block.Zeros(1, rows, ContextInputs);

    /// <summary>[1, row, term]</summary>
    public Block ContextTerms { get; } = Block.Zeros(1, rows, Terms);

    /// <summary>What each row's outputs are added to; NaN if its sensor has no reading.</summary>
    public double[] Usual { get; } = new double[rows];

    /// <summary>What each row's outputs are multiplied by.</summary>
    public double[] Unit { get; } = new double[rows];

    /// <summary>In training, the reading to be forecast, as an output.</summary>
    public float[] Actual { get; } = new float[rows];

    public Span<float> DayOf(int row, int day) => Days.Buffer.AsSpan(((day * rows) + row) * DayInputs, DayInputs);

    public Span<float> ContextOf(int row) => Context.Buffer.AsSpan(row * ContextInputs, ContextInputs);

    /// <summary>Once a row's context and its first <paramref name="days"/> days are written: bounds them, and masks the other days.</summary>
    public void Finish(int row, int days)
    {
        Tidy(ContextOf(row), ContextTerms.Buffer.AsSpan(row * Terms, Terms));
        for (int day = 0; day < LikeDays.Most; day++)
        {
            if (day >= days)
            {
                DayOf(row, day).Clear();
            }

            Tidy(DayOf(row, day), DayTerms.Buffer.AsSpan(((row * LikeDays.Most) + day) * Terms, Terms));
        }

        for (int head = 0; head < Heads; head++)
        {
            Span<float> mask = Mask.Buffer.AsSpan(((row * Heads) + head) * LikeDays.Most, LikeDays.Most);
            mask[..days].Clear();
            mask[days..].Fill(Absent);
        }
    }

    /// <summary>What is not known becomes 0. The terms are kept as they are, and the inputs become x / sqrt(1 + |x|).</summary>
    private static void Tidy(Span<float> inputs, Span<float> terms)
    {
        var most = new Vector<float>(MostValue);
        for (int start = 0; start < inputs.Length; start += Vector<float>.Count)
        {
            var value = new Vector<float>(inputs[start..]);
            value = Vector.ClampNative(Vector.AndNot(value, Vector.IsNaN(value)), -most, most);
            if (start < Terms)
            {
                value.CopyTo(terms[start..]);
            }

            (value / Vector.SquareRoot(Vector<float>.One + Vector.Abs(value))).CopyTo(inputs[start..]);
        }
    }
}
