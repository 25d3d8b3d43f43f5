namespace TrafficTft;

/// <summary>
/// A weighted mean of other models' quantiles. The weights are fitted on the held-out period, where the combined band is then
/// calibrated. By default the members are a TFT, a STID, boosted trees and the pretrained network. A TFT joins without a blend of its own.
/// </summary>
public sealed record Ensemble : Forecaster
{
    private const int MostMembers = 32;

    /// <inheritdoc/>
    public override string Name => "ensemble";

    /// <summary>The models to combine, each with its own options.</summary>
    public IReadOnlyList<Forecaster> Members
    {
        get;
        init => field = new MemberList(value);
    } = new MemberList([new Tft(), new Stid(), new Trees(), new Pretrained()]);

    /// <summary>Shifts the members' seeds. Each also moves with its place in the list, so that equal members differ.</summary>
    public int Seed { get; init; } = 1;

    /// <inheritdoc/>
    public override Forecaster Quick() => this with { Members = [.. Members.Select(member => member.Quick())] };

    internal override IReadOnlyList<Forecaster> Parts => Members;

    internal override bool IsAsPublished => Members.All(member => member.IsAsPublished);

    internal override Forecaster WithParts(IReadOnlyList<Forecaster> parts) => this with { Members = parts };

    /// <summary>Each option that a member searches, over the range of the first that has it. Trees beside others keep their options.</summary>
    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new()
        {
            Dimensions =
            [
                .. Members
                    .Where(member => member is not Trees || Members.All(other => other is Trees))
                    .SelectMany(member => member.UsualSpace(times).Dimensions)
                    .DistinctBy(dimension => dimension.Option),
            ],
        };

    internal override void Validate()
    {
        Require(
            Members.Count is >= 1 and <= MostMembers && !Members.OfType<Ensemble>().Any(),
            nameof(Members),
            Members,
            $"1 to {MostMembers} models, none of them an ensemble"
        );
        foreach (Forecaster member in Members)
        {
            member.Validate();
        }
    }

    internal override int HistoryFor(TimeAxis times, int horizon) => Members.Max(member => member.HistoryFor(times, horizon));

    internal override Predictor Train(FitJob job)
    {
        // Where LightGBM cannot be loaded, the other members still make an ensemble.
        Predictor TrainMember(int index) =>
            SeededMember(index) switch
            {
                Trees trees when !LightGbm.IsAvailable && Members.Count > 1 => trees.Untrained(JobOfMember(job, index)),
                var member => member.Train(JobOfMember(job, index)),
            };

        Predictor[] members = Cores.Map(Members.Count, TrainMember, job.Cancellation);
        return new EnsemblePredictor(members, EnsembleWeights.Fit(members, job));
    }

    internal override Predictor Restore(PredictorState state, int horizon) => EnsemblePredictor.Restore(Members, state, horizon);

    internal override bool HasCheckpoint(FitJob job) =>
        Enumerable.Range(0, Members.Count).Any(index => SeededMember(index).HasCheckpoint(JobOfMember(job, index)));

    private Forecaster SeededMember(int index) =>
        Members[index] switch
        {
            NeuralForecaster network => network with { Seed = network.Seed + (1000 * index) + Seed - 1 },
            Trees trees => trees with { Seed = trees.Seed + (1000 * index) + Seed - 1 },
            var other => other,
        };

    private FitJob JobOfMember(FitJob job, int index)
    {
        Predictor? start = (job.Start as EnsemblePredictor)?.Members[index];
        return job with
        {
            History = start?.History ?? Members[index].HistoryFor(job.Data.Times, job.Horizon),
            Start = start,
            Label = $"{Name}, member {index + 1}, {Members[index].Name}",
        };
    }

    /// <summary>Compares by its members, as a record's options should.</summary>
    private sealed class MemberList(IEnumerable<Forecaster> members)
        : System.Collections.ObjectModel.ReadOnlyCollection<Forecaster>([.. members])
    {
        public override bool Equals(object? obj) => obj is MemberList other && this.SequenceEqual(other);

        public override int GetHashCode() => this.Aggregate(0, HashCode.Combine);

        public override string ToString() => string.Join(',', this.Select(member => member.Name));
    }
}
