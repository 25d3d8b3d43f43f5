using Plotly.NET;
using TrafficTft.Reproductions;

namespace TrafficTft.Interactive;

/// <summary>Charts of the thesis's trials.</summary>
public static class ThesisCharts
{
    /// <summary>Figure 12 of the thesis: each trial's median test RMSE under both protocols, beside the published one unless the data is simulated.</summary>
    public static GenericChart Plot(this Table1 table)
    {
        TrafficData data = table.Data.Traffic;
        string[] trials = [.. ThesisTrial.All.Select(trial => Csv.Number(trial.Number))];
        var figure = new Figure(
            $"Test RMSE by trial, on the thesis's {data.Sensors.Count} test windows",
            "Trial",
            $"RMSE ({data.Unit})",
            data.IsSimulated
        );
        if (!data.IsSimulated)
        {
            figure.Bars("published", trials, ThesisTrial.All.Select(trial => trial.Published.TestRmse), Figure.Colour(7));
        }

        foreach (Protocol protocol in Enum.GetValues<Protocol>())
        {
            figure.Bars(
                $"ours, {protocol.Label()}",
                trials,
                ThesisTrial.All.Select(trial => table.Median(protocol, trial.Number).TestRmse),
                Figure.Colour((int)protocol)
            );
        }

        return figure
            .Line("persistence", trials, trials.Select(_ => table.Persistence.TestRmse), Figure.Ink, dash: "dot")
            .ToChart();
    }

    /// <summary>The validation loss of each trial, epoch by epoch, for one protocol and seed.</summary>
    public static GenericChart PlotLosses(this Table1 table, Protocol protocol, int seed = 1)
    {
        TrafficData data = table.Data.Traffic;
        var figure = new Figure(
            $"Validation loss, {protocol.Label()}, seed {seed}",
            "Epoch (30 batches each)",
            $"Pinball loss ({data.Unit}, log axis)",
            data.IsSimulated
        );
        (figure.YAxis["type"], figure.YAxis["dtick"], figure.YAxis["tickformat"]) = ("log", "D2", "~g");
        foreach (ThesisTrialResult result in ThesisTrial.All.Select(trial => table[protocol, trial.Number, seed]))
        {
            IReadOnlyList<Epoch> epochs = result.Training.Epochs;
            figure.Line(
                result.Name,
                epochs.Select(epoch => epoch.Number),
                epochs.Select(epoch => epoch.ValidationLoss),
                Figure.Colour(result.Trial.Number - 1),
                markers: true
            );
        }

        return figure.ToChart();
    }

    /// <summary>A trial's training and validation loss.</summary>
    public static GenericChart PlotLosses(this ThesisTrialResult trial) =>
        ForecastCharts
            .Losses(
                trial.Training,
                $"{trial.Name}, {trial.Protocol.Label()}: loss by epoch",
                trial.Data.Traffic.Unit,
                trial.Data.IsSimulated
            )
            .ToChart();

    /// <summary>The output of one block for the window, unit by unit and step by step.</summary>
    public static GenericChart Plot(this TftAnatomy anatomy, string block)
    {
        Block output = anatomy.Output(block);
        (IEnumerable<int> steps, IEnumerable<int> units) = (
            Enumerable.Range(0, output.Groups),
            Enumerable.Range(0, output.Columns)
        );
        int first = output.Groups >= anatomy.History ? 1 - anatomy.History : 1;
        return new Figure(
            $"Output of the block '{block}' for one window",
            ExplanationCharts.PositionLabel(anatomy.Data),
            "Unit (index)",
            anatomy.Data.IsSimulated
        )
            .HeatMap(
                steps.Select(step => first + step),
                units,
                units.Select(unit => steps.Select(step => (double)output[step, 0, unit])),
                "Activation (no unit)",
                signed: true
            )
            .ToChart();
    }
}
