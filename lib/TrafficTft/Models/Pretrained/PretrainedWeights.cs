namespace TrafficTft;

/// <summary>What a set of weights was trained on.</summary>
/// <param name="Sets">The names of the data.</param>
/// <param name="Readings">How many readings they held.</param>
/// <param name="ShortestStep">Of the data, and of what was resampled from it.</param>
/// <param name="LongestStep">The same.</param>
internal sealed record Pedigree(IReadOnlyList<string> Sets, long Readings, TimeSpan ShortestStep, TimeSpan LongestStep);

/// <summary>The weights of the model <see cref="Pretrained"/>: those in the library, or your own from <see cref="Pretraining"/>.</summary>
public sealed class PretrainedWeights
{
    private const string Resource = "pretrained.weights";

    // Stored weights mean nothing without the very inputs and network that they were trained for. A new design needs a new version, beside this one.
    private static readonly StoredFile Format = new("file of pretrained weights", Version: 1);

    private static readonly Lazy<PretrainedWeights> Embedded = new(() =>
    {
        using Stream stream = typeof(PretrainedWeights).Assembly.GetManifestResourceStream(Resource)!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return Format.Parse<Pedigree, PretrainedWeights>(bytes, Resource, FromTensors);
    });

    internal PretrainedWeights(Pedigree pedigree, float[] values) => (Pedigree, Values) = (pedigree, values);

    /// <summary>The weights that come with the library.</summary>
    public static PretrainedWeights Shipped => Embedded.Value;

    internal Pedigree Pedigree { get; }

    internal float[] Values { get; }

    /// <summary>Reads a file that <see cref="Save"/> or the command pretrain wrote.</summary>
    /// <exception cref="BadInputException">The file is absent, damaged, of another kind, or from a newer version.</exception>
    public static PretrainedWeights Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return Format.Read<Pedigree, PretrainedWeights>(path, FromTensors);
    }

    /// <summary>Writes atomically: a reader finds the old file or the new one, whole.</summary>
    public void Save(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Format.Write(path, Pedigree, ToTensors());
    }

    /// <summary>Their number, and what they were trained on.</summary>
    public override string ToString() =>
        $"{Words.Count(Values.Length, "parameter")}, pretrained on {Words.Count(Pedigree.Readings, "reading")} of {Words.Count(Pedigree.Sets.Count, "data set")}";

    internal static PretrainedWeights FromTensors(Pedigree pedigree, IReadOnlyDictionary<string, StoredTensor> tensors) =>
        new(pedigree, LikeDayPass.Layout.FromTensors(tensors));

    internal Dictionary<string, StoredTensor> ToTensors() => LikeDayPass.Layout.ToTensors(Values);
}
