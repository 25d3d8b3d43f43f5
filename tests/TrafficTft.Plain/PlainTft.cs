using TorchSharp.Modules;
using static TorchSharp.torch;

namespace TrafficTft.Plain;

/// <summary>Raw outputs and selection weights are [steps, windows, ...], and each head's attention [windows, horizon, steps].</summary>
internal sealed record PlainOutput(
    Tensor Quantiles,
    Tensor? StaticWeights,
    Tensor PastWeights,
    Tensor FutureWeights,
    Tensor[] Attention
);

/// <summary>
/// The TFT as pytorch-forecasting arranges it, with a module for each variable. It shares no network code with the library, and is
/// both the oracle for the library's TFT and the baseline of its benchmarks.
/// </summary>
internal sealed class PlainTft
{
    private readonly InputLayout _inputs;
    private readonly Dictionary<string, Embedding> _embeddings;
    private readonly Dictionary<string, Linear> _prescalers;
    private readonly PlainVariableSelection? _staticSelection;
    private readonly PlainGatedResidual[] _contexts = [];
    private readonly PlainVariableSelection _pastSelection;
    private readonly PlainVariableSelection _futureSelection;
    private readonly LSTM _encoder;
    private readonly LSTM _decoder;
    private readonly PlainGateAddNorm _lstmGate;
    private readonly PlainGatedResidual _enrichment;
    private readonly PlainAttention _attention;
    private readonly PlainGateAddNorm _attentionGate;
    private readonly PlainGatedResidual _feedForward;
    private readonly PlainGateAddNorm _outputGate;
    private readonly Linear _output;

    public PlainTft(TftArchitecture shape, double dropout = 0.1)
    {
        (_inputs, Modules) = (shape.Inputs, new PlainModules(dropout));
        int size = shape.HiddenSize;
        int contextSize = _inputs.Static.Count > 0 ? size : 0;
        _embeddings = _inputs
            .Variables.Where(input => input.IsCategorical)
            .ToDictionary(
                input => input.Name,
                input =>
                    Modules.Add(
                        $"input_embeddings.embeddings.{input.Name}",
                        nn.Embedding(input.Classes, shape.EmbeddingWidth(input.Classes))
                    )
            );
        _prescalers = _inputs
            .Variables.Where(input => !input.IsCategorical)
            .ToDictionary(input => input.Name, input => Modules.Linear($"prescalers.{input.Name}", 1, shape.ContinuousSize));
        if (contextSize > 0)
        {
            string[] contexts = ["variable_selection", "initial_hidden_lstm", "initial_cell_lstm", "enrichment"];
            _staticSelection = new(Modules, "static_variable_selection", shape, _inputs.Static, contextSize: 0);
            _contexts = [.. contexts.Select(name => new PlainGatedResidual(Modules, $"static_context_{name}", size, size, size))];
        }

        _pastSelection = new(Modules, "encoder_variable_selection", shape, _inputs.Past, contextSize);
        _futureSelection = new(Modules, "decoder_variable_selection", shape, _inputs.Future, contextSize);
        _encoder = Modules.Add("lstm_encoder", nn.LSTM(size, size, batchFirst: true));
        _decoder = Modules.Add("lstm_decoder", nn.LSTM(size, size, batchFirst: true));
        _lstmGate = new(Modules, "post_lstm_gate_encoder", "post_lstm_add_norm_encoder", size, size);
        _enrichment = new(Modules, "static_enrichment", size, size, size, contextSize);
        _attention = new(Modules, "multihead_attn", size, shape.Heads);
        _attentionGate = new(Modules, "post_attn_gate_norm", size, size);
        _feedForward = new(Modules, "pos_wise_ff", size, size, size);
        _outputGate = new(Modules, "pre_output_gate_norm", size, size, drops: false);
        _output = Modules.Linear("output_layer", size, shape.Outputs);
    }

    public PlainModules Modules { get; }

    public PlainOutput Forward(WindowBatch batch)
    {
        (int history, int horizon) = (_inputs.History, _inputs.Horizon);
        (Tensor Selected, Tensor Weights)? statics = _staticSelection?.Forward(Embed(_inputs.Static, batch.Static), null);
        Tensor[] contexts = [.. _contexts.Select(network => network.Forward(statics!.Value.Selected))]; // [windows, 1, hidden]
        (Tensor past, Tensor pastWeights) = _pastSelection.Forward(
            Embed(_inputs.Past, batch.Past),
            contexts.ElementAtOrDefault(0)
        );
        (Tensor future, Tensor futureWeights) = _futureSelection.Forward(
            Embed(_inputs.Future, batch.Future),
            contexts.ElementAtOrDefault(0)
        );

        (Tensor encoded, Tensor hidden, Tensor cell) = _encoder.call(
            past,
            statics is null ? null : (StepsFirst(contexts[1]), StepsFirst(contexts[2]))
        );
        (Tensor decoded, _, _) = _decoder.call(future, (hidden, cell));
        Tensor local = cat([_lstmGate.Forward(encoded, past), _lstmGate.Forward(decoded, future)], dim: 1);

        Tensor enriched = _enrichment.Forward(local, contexts.ElementAtOrDefault(3));
        Tensor queries = enriched.narrow(1, history, horizon);
        Tensor notEarlier = arange(history + horizon).unsqueeze(0).ge(arange(history, history + horizon).unsqueeze(1));
        (Tensor attended, Tensor[] attention) = _attention.Forward(queries, enriched, notEarlier);
        Tensor fused = _outputGate.Forward(
            _feedForward.Forward(_attentionGate.Forward(attended, queries)),
            local.narrow(1, history, horizon)
        );
        return new(
            StepsFirst(_output.forward(fused)),
            statics is { Weights: var weights } ? StepsFirst(weights) : null,
            StepsFirst(pastWeights),
            StepsFirst(futureWeights),
            attention
        );
    }

    private static Tensor StepsFirst(Tensor windowsFirst) => windowsFirst.transpose(0, 1).contiguous();

    private Tensor[] Embed(InputGroup inputs, InputBlock block)
    {
        Tensor codes = block.Codes.ToTensor(CPU).transpose(0, 1).to(ScalarType.Int64);
        Tensor reals = block.Reals.ToTensor(CPU).transpose(0, 1).contiguous();
        return
        [
            .. inputs.Categoricals.Select((input, column) => _embeddings[input.Name].forward(codes.select(2, column))),
            .. inputs.Reals.Select((input, column) => _prescalers[input.Name].forward(reals.narrow(2, column, 1))),
        ];
    }
}
