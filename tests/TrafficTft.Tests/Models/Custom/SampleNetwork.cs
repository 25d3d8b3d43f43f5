using TorchSharp.Modules;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

/// <summary>How a <see cref="SampleNetwork"/> departs from the sound one.</summary>
public enum Flaw
{
    None,
    Unregistered,
    LayersInList,
    WrongShape,
    StepsFirst,
    AlwaysDrops,
    Detached,
    Disposed,
    WrongWidth,
    Wider,
    OtherActivation,
}

/// <summary>A network as a user would write it, with an LSTM, dropout, buffers, a frozen and an unused parameter, and bare numbers.</summary>
internal abstract record SampleNetwork : CustomNetwork
{
    protected SampleNetwork()
    {
        MaxEpochs = 2;
        BatchesPerEpoch = 4;
        BatchSize = 16;
    }

    public override string Name => "sample";

    protected abstract Flaw Defect { get; }

    protected override nn.Module<NetworkBatch, Tensor> Build(NetworkShape shape) => new Layers(shape, Dropout, Defect);

    public sealed record Flawed(Flaw Flaw) : SampleNetwork
    {
        protected override Flaw Defect => Flaw;
    }

    // These three differ in code alone, as the runs of an edited notebook cell do.
    public sealed record Sound : SampleNetwork
    {
        protected override Flaw Defect => Flaw.None;
    }

    public sealed record Widened : SampleNetwork
    {
        protected override Flaw Defect => Flaw.Wider;
    }

    public sealed record Rewired : SampleNetwork
    {
        protected override Flaw Defect => Flaw.OtherActivation;
    }

    private sealed class Layers : nn.Module<NetworkBatch, Tensor>
    {
        private readonly Flaw _flaw;
        private readonly LSTM _lstm;
        private readonly Embedding _sensor;
        private readonly BatchNorm1d _norm;
        private readonly Dropout _dropout;
        private readonly Linear _future;
        private readonly Linear _head;
        private readonly List<Linear> _listed = [];
        private readonly Parameter _frozen = new(full([1], 0.5f), requires_grad: false);

        public Layers(NetworkShape shape, double dropout, Flaw flaw)
            : base("layers")
        {
            int size = flaw == Flaw.Wider ? 20 : 16;
            _flaw = flaw;
            _lstm = nn.LSTM(shape.Past.Reals.Count, size, batchFirst: flaw != Flaw.StepsFirst);
            _sensor = nn.Embedding(shape.Static.Classes[0], size);
            _norm = nn.BatchNorm1d(size);
            _dropout = nn.Dropout(dropout);
            _future = nn.Linear(shape.Future.Reals.Count + (flaw == Flaw.WrongWidth ? 1 : 0), size);
            _head = nn.Linear(size, shape.Outputs);
            register_module("unused", nn.Linear(2, 2));
            if (flaw == Flaw.LayersInList)
            {
                _listed.Add(nn.Linear(size, size));
            }

            if (flaw != Flaw.Unregistered)
            {
                RegisterComponents();
            }
        }

        public override Tensor forward(NetworkBatch batch)
        {
            using var scope = NewDisposeScope();
            Tensor summary =
                _norm.call(_lstm.call(batch.PastReals).Item1.select(1, -1)) + _sensor.call(batch.StaticCodes.select(1, 0));
            summary = _flaw == Flaw.AlwaysDrops ? nn.functional.dropout(summary) : _dropout.call(summary);
            Tensor steps = (summary.unsqueeze(1) * 0.3) + _future.call(batch.FutureReals);
            Tensor output = _head.call(_flaw == Flaw.OtherActivation ? steps.relu() : steps.tanh()) * _frozen;
            return _flaw switch
            {
                Flaw.WrongShape => output.flatten(1).MoveToOuterDisposeScope(),
                Flaw.Detached => output.detach().MoveToOuterDisposeScope(),
                Flaw.Disposed => output,
                _ => output.MoveToOuterDisposeScope(),
            };
        }
    }
}
