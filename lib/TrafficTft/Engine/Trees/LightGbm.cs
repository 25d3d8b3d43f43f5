using System.Runtime.InteropServices;
using System.Text;

namespace TrafficTft;

/// <summary>Gradient boosting in LightGBM (Ke et al., 2017), through its C interface. Only training needs it.</summary>
internal sealed class LightGbm : IDisposable
{
    private const int Float32 = 0;
    private static readonly Lazy<nint> Library = new(Load);

    private readonly string _parameters;
    private readonly List<nint> _datasets = [];
    private readonly nint _booster;

    /// <exception cref="DllNotFoundException">The native library cannot be loaded.</exception>
    public LightGbm(string parameters, TreeRows training, TreeRows? validation)
    {
        _parameters = parameters;
        try
        {
            nint rows = AddDataset(training, reference: 0);
            Check(Function<BoosterCreate>()(rows, parameters, out _booster));
            if (validation is not null)
            {
                Check(Function<BoosterAddValidData>()(_booster, AddDataset(validation, rows)));
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    // Each is named as its function is, less the prefix LGBM_.
    private delegate int DatasetCreateFromMat(
        float[] data,
        int type,
        int rows,
        int columns,
        int isRowMajor,
        string parameters,
        nint reference,
        out nint dataset
    );
    private delegate int DatasetSetField(nint dataset, string field, float[] values, int count, int type);
    private delegate int DatasetFree(nint dataset);
    private delegate int BoosterCreate(nint dataset, string parameters, out nint booster);
    private delegate int BoosterAddValidData(nint booster, nint dataset);
    private delegate int BoosterUpdateOneIter(nint booster, out int isFinished);
    private delegate int BoosterGetEval(nint booster, int dataset, out int count, out double score);
    private delegate int BoosterSaveModelToString(
        nint booster,
        int first,
        int rounds,
        int importance,
        long room,
        out long length,
        [Out] byte[] text
    );
    private delegate int BoosterFree(nint booster);
    private delegate nint GetLastError();

    public static bool IsAvailable => Library.Value != 0;

    public static string WhyUnavailable =>
        RuntimeInformation.ProcessArchitecture != Architecture.X64 ? "LightGBM has no build for this processor"
        : OperatingSystem.IsLinux() ? "LightGBM could not be loaded. It needs OpenMP: install the package libgomp1"
        : OperatingSystem.IsMacOS() ? "LightGBM could not be loaded. It needs OpenMP: run brew install libomp"
        : "LightGBM could not be loaded. Install Microsoft's Visual C++ Redistributable";

    /// <summary>Adds a tree. Returns false if no split was left to make.</summary>
    public bool Grow()
    {
        Check(Function<BoosterUpdateOneIter>()(_booster, out int isFinished));
        return isFinished == 0;
    }

    /// <summary>The one metric of the parameters, on the training rows or the others.</summary>
    public double Error(bool onValidation)
    {
        Check(Function<BoosterGetEval>()(_booster, onValidation ? 1 : 0, out _, out double score));
        return score;
    }

    public Forest FirstTrees(int count, int depth)
    {
        if (count == 0)
        {
            return Forest.Empty(depth);
        }

        Check(Function<BoosterSaveModelToString>()(_booster, 0, count, 0, 0, out long length, new byte[1]));
        var text = new byte[length];
        Check(Function<BoosterSaveModelToString>()(_booster, 0, count, 0, length, out _, text));
        return LightGbmText.Parse(Encoding.UTF8.GetString(text), depth);
    }

    public void Dispose()
    {
        if (_booster != 0)
        {
            Function<BoosterFree>()(_booster);
        }

        _datasets.ForEach(dataset => Function<DatasetFree>()(dataset));
    }

    private static nint Load() =>
        NativeFolders.Find(typeof(LightGbm).Assembly, "lightgbm", "4.7.0", $"lib_lightgbm{NativeFolders.Extension}") is { } path
        && NativeLibrary.TryLoad(path, out nint handle)
            ? handle
            : 0;

    private static TFunction Function<TFunction>()
        where TFunction : Delegate =>
        IsAvailable
            ? Marshal.GetDelegateForFunctionPointer<TFunction>(
                NativeLibrary.GetExport(Library.Value, $"LGBM_{typeof(TFunction).Name}")
            )
            : throw new DllNotFoundException(
                $"The model trees cannot be trained here. {WhyUnavailable}. A saved one still forecasts."
            );

    private static void Check(int status)
    {
        if (status != 0)
        {
            throw new InvalidOperationException($"LightGBM failed: {Marshal.PtrToStringUTF8(Function<GetLastError>()())}");
        }
    }

    private nint AddDataset(TreeRows rows, nint reference)
    {
        int count = rows.Labels.Length;
        Check(
            Function<DatasetCreateFromMat>()(
                rows.Features,
                Float32,
                count,
                rows.Width,
                1,
                _parameters,
                reference,
                out nint dataset
            )
        );
        _datasets.Add(dataset);
        Check(Function<DatasetSetField>()(dataset, "label", rows.Labels, count, Float32));
        Check(Function<DatasetSetField>()(dataset, "weight", rows.Weights, count, Float32));
        return dataset;
    }
}
