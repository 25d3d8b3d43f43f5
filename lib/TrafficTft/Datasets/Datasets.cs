namespace TrafficTft;

/// <summary>The named data sets: public ones, found or downloaded, and simulated ones.</summary>
public static class Datasets
{
    private static readonly Dictionary<string, Func<Func<DatasetFile, string>, TrafficData>> Loaders = new(
        StringComparer.OrdinalIgnoreCase
    )
    {
        [Uci36.Name] = Uci36.Load,
        [PublicSets.Stockton.Dataset] = PublicSets.LoadStockton,
        [PublicSets.RawName] = PublicSets.LoadStocktonRaw,
        [PublicSets.Oakland.Dataset] = PublicSets.LoadOakland,
        [PublicSets.BayArea.Dataset] = PublicSets.LoadBayArea,
        [PublicSets.MetroInterstate.Dataset] = PublicSets.LoadMetroInterstate,
        [BenchmarkSets.Pems08.Dataset] = BenchmarkSets.LoadPems08,
        [BenchmarkSets.Madrid.Dataset] = BenchmarkSets.LoadMadrid,
        [SimulatedCity.Name] = _ => new SimulatedCity().Generate(),
        [SimulatedHourly.Name] = _ => new SimulatedHourly().Generate(),
    };

    /// <summary>The names that <see cref="Load(string, IProgress{DownloadProgress}?, CancellationToken)"/> takes.</summary>
    public static IReadOnlyList<string> Names { get; } = [.. Loaders.Keys];

    /// <summary>
    /// Loads a set from <c>$TRAFFIC_TFT_DATA/name/</c> or the download folder, or else downloads it. Every file is checked
    /// against its SHA-256. A real set is never replaced by a simulated one.
    /// </summary>
    /// <exception cref="DatasetUnavailableException">The set is absent and could not be downloaded.</exception>
    /// <exception cref="BadInputException">No set has that name, or a file in <c>$TRAFFIC_TFT_DATA</c> is not the published one.</exception>
    public static TrafficData Load(
        string name,
        IProgress<DownloadProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(name);
        return Load(name, DatasetStore.FromEnvironment(), progress, cancellation);
    }

    /// <summary>
    /// Whether a command's argument means a set. A file of that name wins. So does a folder, unless the name is one of the first
    /// release, which always meant the set.
    /// </summary>
    internal static bool IsMeantBy(string argument)
    {
        string[] later = [BenchmarkSets.Pems08.Dataset, BenchmarkSets.Madrid.Dataset];
        bool isUsersOwn =
            File.Exists(argument) || (Directory.Exists(argument) && later.Contains(argument, StringComparer.OrdinalIgnoreCase));
        return Loaders.ContainsKey(argument) && !isUsersOwn;
    }

    internal static TrafficData Load(
        string name,
        DatasetStore store,
        IProgress<DownloadProgress>? progress,
        CancellationToken cancellation
    ) =>
        Loaders.TryGetValue(name, out var load)
            ? load(file => store.Fetch(file, progress, cancellation))
            : throw new BadInputException($"There is no data set '{name}'. The sets are {Words.List(Names, most: Names.Count)}.");
}
