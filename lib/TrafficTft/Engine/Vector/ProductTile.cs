using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>A number as a type, so that the compiler drops the code that it rules out.</summary>
internal interface IConstant
{
    static abstract int Value { get; }
}

internal interface IRegister<TVector>
{
    static abstract int Count { get; }

    static abstract TVector Spread(in float value);

    static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);
}

/// <summary>A few rows of result = start + left right. Distances are in floats.</summary>
internal unsafe struct ProductTile
{
    public float* Left;
    public nint LeftDown;
    public nint LeftAcross;
    public nint Inner;
    public float* Right;
    public float* Start;
    public nint StartDown;
    public float* Result;

    /// <summary>From row to row of the right and of the result.</summary>
    public nint Stride;

    /// <summary>
    /// Computes tiles one below the other, each 1, 2, 4 or 6 rows of 1 or 2 vectors.
    /// Six by two makes twelve independent sums, which keep two multiply-add units
    /// busy and still fit in sixteen registers.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    public readonly void Multiply<TVector, TRegister, THeight, TWidth>(nint column, int tiles)
        where TVector : unmanaged
        where TRegister : struct, IRegister<TVector>
        where THeight : struct, IConstant
        where TWidth : struct, IConstant
    {
        // Plain locals, since the compiler keeps no array or structure of vectors in registers. With a width of 1 the second
        // of each pair is never stored, so it is never computed.
        nint next = TWidth.Value - 1;
        nint down = LeftDown;
        nint across = LeftAcross;
        nint stride = Stride;
        for (nint row = 0; row < tiles * THeight.Value; row += THeight.Value)
        {
            float* start = Start + (row * StartDown) + column;
            TVector first0 = ((TVector*)start)[0];
            TVector second0 = ((TVector*)start)[next];
            TVector first1 = THeight.Value <= 1 ? default : ((TVector*)(start + StartDown))[0];
            TVector second1 = THeight.Value <= 1 ? default : ((TVector*)(start + StartDown))[next];
            TVector first2 = THeight.Value <= 2 ? default : ((TVector*)(start + (2 * StartDown)))[0];
            TVector second2 = THeight.Value <= 2 ? default : ((TVector*)(start + (2 * StartDown)))[next];
            TVector first3 = THeight.Value <= 3 ? default : ((TVector*)(start + (3 * StartDown)))[0];
            TVector second3 = THeight.Value <= 3 ? default : ((TVector*)(start + (3 * StartDown)))[next];
            TVector first4 = THeight.Value <= 4 ? default : ((TVector*)(start + (4 * StartDown)))[0];
            TVector second4 = THeight.Value <= 4 ? default : ((TVector*)(start + (4 * StartDown)))[next];
            TVector first5 = THeight.Value <= 5 ? default : ((TVector*)(start + (5 * StartDown)))[0];
            TVector second5 = THeight.Value <= 5 ? default : ((TVector*)(start + (5 * StartDown)))[next];

            float* left = Left + (row * down);
            float* right = Right + column;
            for (nint remaining = Inner; remaining > 0; remaining--)
            {
                TVector first = ((TVector*)right)[0];
                TVector second = ((TVector*)right)[next];
                TVector factor = TRegister.Spread(in left[0]);
                first0 = TRegister.MultiplyAdd(factor, first, first0);
                second0 = TRegister.MultiplyAdd(factor, second, second0);

                if (THeight.Value > 1)
                {
                    factor = TRegister.Spread(in left[down]);
                    first1 = TRegister.MultiplyAdd(factor, first, first1);
                    second1 = TRegister.MultiplyAdd(factor, second, second1);
                }

                if (THeight.Value > 2)
                {
                    factor = TRegister.Spread(in left[2 * down]);
                    first2 = TRegister.MultiplyAdd(factor, first, first2);
                    second2 = TRegister.MultiplyAdd(factor, second, second2);
                    factor = TRegister.Spread(in left[3 * down]);
                    first3 = TRegister.MultiplyAdd(factor, first, first3);
                    second3 = TRegister.MultiplyAdd(factor, second, second3);
                }

                if (THeight.Value > 4)
                {
                    factor = TRegister.Spread(in left[4 * down]);
                    first4 = TRegister.MultiplyAdd(factor, first, first4);
                    second4 = TRegister.MultiplyAdd(factor, second, second4);
                    factor = TRegister.Spread(in left[5 * down]);
                    first5 = TRegister.MultiplyAdd(factor, first, first5);
                    second5 = TRegister.MultiplyAdd(factor, second, second5);
                }

                left += across;
                right += stride;
            }

            float* result = Result + (row * stride) + column;
            Store<TVector, TWidth>(result, first0, second0);

            if (THeight.Value > 1)
            {
                Store<TVector, TWidth>(result + stride, first1, second1);
            }

            if (THeight.Value > 2)
            {
                Store<TVector, TWidth>(result + (2 * stride), first2, second2);
                Store<TVector, TWidth>(result + (3 * stride), first3, second3);
            }

            if (THeight.Value > 4)
            {
                Store<TVector, TWidth>(result + (4 * stride), first4, second4);
                Store<TVector, TWidth>(result + (5 * stride), first5, second5);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store<TVector, TWidth>(float* row, TVector first, TVector second)
        where TVector : unmanaged
        where TWidth : struct, IConstant
    {
        ((TVector*)row)[0] = first;
        if (TWidth.Value == 2)
        {
            ((TVector*)row)[1] = second;
        }
    }
}
