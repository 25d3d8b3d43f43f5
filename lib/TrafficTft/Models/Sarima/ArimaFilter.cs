using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace TrafficTft;

/// <summary>
/// The Kalman filter of an ARIMA model whose innovations have variance 1. The state is Harvey's for the differenced series, followed by
/// the past readings that undo the differences. Its transition is nearly a shift, so a step costs the square of its size, not the cube.
/// </summary>
internal sealed class ArimaFilter
{
    /// <summary>The variance of the readings before the first, which stands for knowing nothing of them.</summary>
    private const double Diffuse = 1e7;
    private const double SettledWithin = 1e-10;
    private readonly double[] _phi;
    private readonly double[] _shock;
    private readonly (int Place, double Weight)[] _observation;
    private readonly int _size;
    private readonly double[] _state;
    private readonly double[] _covariance;
    private readonly double[] _moved;
    private readonly double[] _gain;
    private int _diffuseLeft;

    /// <summary>Steps until the past readings in the state are all known. From then on only Harvey's part has a covariance.</summary>
    private int _uncertainSteps;

    /// <summary>Whether the covariance has reached its limit, where it stays until the next gap.</summary>
    private bool _settled;

    public ArimaFilter(ArimaModel model)
    {
        ((double[] phi, double[] theta), double[] integration) = (model.Expanded(), model.Order.Integration());
        int harvey = Math.Max(phi.Length, theta.Length + 1);
        (_phi, _shock) = ([.. phi, .. new double[harvey - phi.Length]], [1, .. theta, .. new double[harvey - 1 - theta.Length]]);
        _observation = [(0, 1), .. ArimaModel.Terms(integration).Select(term => (harvey + term.Lag - 1, term.Weight))];
        (_size, _uncertainSteps, _diffuseLeft) = (harvey + integration.Length, integration.Length, integration.Length);
        (_state, _gain, _covariance, _moved) = (
            new double[_size],
            new double[_size],
            new double[_size * _size],
            new double[_size * _size]
        );
        StartStationary(phi.Length);
        for (int lag = harvey; lag < _size; lag++)
        {
            _covariance[(lag * _size) + lag] = Diffuse;
        }
    }

    private ArimaFilter(ArimaFilter other)
    {
        (_phi, _shock, _observation, _size, _moved, _gain) = (
            other._phi,
            other._shock,
            other._observation,
            other._size,
            other._moved,
            other._gain
        );
        (_state, _covariance, _uncertainSteps) = ([.. other._state], [.. other._covariance], other._uncertainSteps);
    }

    /// <summary>How many readings the likelihood has counted. Those that only fix the starting level are left out.</summary>
    public int Count { get; private set; }

    /// <summary>The maximum-likelihood estimate of the innovations' variance.</summary>
    public double Variance => Math.Max(Squares / Math.Max(Count, 1), 1e-30);

    private double Squares { get; set; }

    private double LogDeterminant { get; set; }

    public static ArimaFilter Over(ArimaModel model, double[] values)
    {
        var filter = new ArimaFilter(model);
        for (int step = Math.Max(0, Array.FindIndex(values, double.IsFinite)); step < values.Length; step++)
        {
            filter.Step(values[step]);
        }

        return filter;
    }

    public double LogLikelihood(double variance) =>
        -0.5 * ((Count * Math.Log(2 * Math.PI * variance)) + LogDeterminant + (Squares / variance));

    /// <summary>The mean and variance of each of the next steps. The filter stays where it is.</summary>
    public (double Mean, double Variance)[] Forecast(int steps)
    {
        var ahead = new ArimaFilter(this);
        return [.. Enumerable.Range(0, steps).Select(_ => ahead.Step(double.NaN))];
    }

    /// <summary>Takes in the next reading, or NaN, and returns what had been predicted for it.</summary>
    public (double Mean, double Variance) Step(double reading)
    {
        bool observed = !double.IsNaN(reading);
        (_settled, _uncertainSteps) = observed ? (_settled, _uncertainSteps) : (false, _size - _phi.Length + 1);
        int active = _uncertainSteps > 0 ? _size : _phi.Length;
        Span<double> gain = _gain.AsSpan(0, active);
        Observe(_covariance, gain);
        (double mean, double variance) = (Observe(_state), Math.Max(Observe(gain), 1));
        if (observed)
        {
            Tally(reading - mean, variance);
            TensorPrimitives.MultiplyAdd(gain, (reading - mean) / variance, _state.AsSpan(0, active), _state.AsSpan(0, active));
            _settled = _settled || (_uncertainSteps == 0 && variance < 1 + SettledWithin && HasSettled());
            for (int row = 0; row < active && !_settled; row++)
            {
                TensorPrimitives.MultiplyAdd(
                    gain,
                    -gain[row] / variance,
                    Row(_covariance, row, active),
                    Row(_covariance, row, active)
                );
            }
        }

        Advance(_state, _state);
        if (!_settled)
        {
            AdvanceCovariance(active);
        }

        return (mean, variance);
    }

    private Span<double> Row(double[] matrix, int row, int length) => matrix.AsSpan(row * _size, length);

    /// <summary>Whether all that is unknown is the next shock. The next reading's variance alone cannot tell, as a gap may matter again a season later.</summary>
    private bool HasSettled() =>
        _shock.Select((weight, place) => _covariance[(place * _size) + place] - (weight * weight)).Sum() < SettledWithin;

    private void Tally(double error, double variance)
    {
        if (_diffuseLeft > 0 && variance > Diffuse / 1000)
        {
            _diffuseLeft--;
            return;
        }

        (Count, Squares, LogDeterminant) = (Count + 1, Squares + (error * error / variance), LogDeterminant + Math.Log(variance));
    }

    /// <summary>Z x, where the entries past the end of x are zero.</summary>
    private double Observe(ReadOnlySpan<double> x)
    {
        double sum = 0;
        foreach ((int place, double weight) in _observation)
        {
            sum += place < x.Length ? weight * x[place] : 0;
        }

        return sum;
    }

    /// <summary>Z times a matrix, of which as many rows and columns count as the result is long.</summary>
    private void Observe(double[] matrix, Span<double> result)
    {
        Row(matrix, 0, result.Length).CopyTo(result);
        for (int term = 1; term < _observation.Length && result.Length == _size; term++)
        {
            TensorPrimitives.MultiplyAdd(Row(matrix, _observation[term].Place, _size), _observation[term].Weight, result, result);
        }
    }

    /// <summary>T x: Harvey's part shifts up and takes in its first entry, and the past readings shift down and take in the new one.</summary>
    private void Advance(ReadOnlySpan<double> x, Span<double> result)
    {
        (int harvey, double first) = (_phi.Length, x[0]);
        if (x.Length > harvey)
        {
            double reading = Observe(x);
            x[harvey..^1].CopyTo(result[(harvey + 1)..]);
            result[harvey] = reading;
        }

        x[1..harvey].CopyTo(result);
        result[harvey - 1] = 0;
        TensorPrimitives.MultiplyAdd(_phi, first, result[..harvey], result[..harvey]);
    }

    /// <summary>P becomes T P T' + R R': T moves the entries within each row, and then the rows themselves.</summary>
    private void AdvanceCovariance(int active)
    {
        int harvey = _phi.Length;
        for (int row = 0; row < active; row++)
        {
            Advance(Row(_covariance, row, active), Row(_moved, row, active));
        }

        for (int row = 0; row < active; row++)
        {
            Span<double> result = Row(_covariance, row, active);
            if (row < harvey)
            {
                (row + 1 < harvey ? Row(_moved, row + 1, active) : new double[active]).CopyTo(result);
                AddScaled(Row(_moved, 0, active), _phi[row], result);
                AddScaled(_shock, _shock[row], result[..harvey]);
            }
            else if (row == harvey)
            {
                Observe(_moved, result);
            }
            else
            {
                Row(_moved, row - 1, active).CopyTo(result);
            }
        }

        // What rounding left of the past readings' covariance would count again at the next gap.
        bool nowKnown = _uncertainSteps > 0 && --_uncertainSteps == 0;
        for (int row = 0; nowKnown && row < _size; row++)
        {
            Row(_covariance, row, _size)[(row < harvey ? harvey : 0)..].Clear();
        }
    }

    private static void AddScaled(ReadOnlySpan<double> x, double factor, Span<double> sum)
    {
        if (factor != 0)
        {
            TensorPrimitives.MultiplyAdd(x, factor, sum, sum);
        }
    }

    /// <summary>Solves P = T P T' + R R' for Harvey's part. The autocovariances give its first row, and each other entry follows from the one below and to its right.</summary>
    private void StartStationary(int order)
    {
        int size = _phi.Length;
        var psi = new double[size];
        for (int lag = 0; lag < size; lag++)
        {
            psi[lag] = _shock[lag] + Enumerable.Range(0, lag).Sum(k => _phi[k] * psi[lag - 1 - k]);
        }

        double Shocks(int lag) => lag < size ? TensorPrimitives.Dot<double>(_shock.AsSpan(lag), psi.AsSpan(0, size - lag)) : 0;
        Matrix<double> system = Matrix<double>.Build.DenseIdentity(order + 1);
        foreach ((int lag, double weight) in ArimaModel.Terms(_phi))
        {
            for (int row = 0; row <= order; row++)
            {
                system[row, Math.Abs(row - lag)] -= weight;
            }
        }

        Vector<double> gamma = system.Solve(Vector<double>.Build.Dense(order + 1, Shocks));
        double[] top =
        [
            .. Enumerable
                .Range(0, size + 1)
                .Select(column =>
                    Shocks(column)
                    + Enumerable.Range(column, Math.Max(0, order - column)).Sum(k => _phi[k] * gamma[k + 1 - column])
                ),
        ];
        for (int row = size - 1; row >= 0; row--)
        {
            for (int column = 0; column < size; column++)
            {
                double inner = Math.Max(row, column) + 1 < size ? _covariance[((row + 1) * _size) + column + 1] : 0;
                _covariance[(row * _size) + column] =
                    inner
                    + (_phi[row] * _phi[column] * top[0])
                    + (_phi[row] * top[column + 1])
                    + (_phi[column] * top[row + 1])
                    + (_shock[row] * _shock[column]);
            }
        }
    }
}
