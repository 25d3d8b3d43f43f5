using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace TrafficTft.Tests;

public class ArchitectureTests
{
    private static readonly string[][] Order =
    [
        ["Common"],
        ["Data"],
        ["Reading", "Datasets"],
        ["Baselines"],
        ["Analysis", "Cleaning"],
        ["Counts"],
        ["Engine"],
        ["Features"],
        ["Forecasting", "Uncertainty", "Scoring"],
        ["Monitoring"],
        ["Training"],
        ["Models"],
        ["Storage"],
        ["Serving"],
        ["Cluster"],
        ["Evaluation", "Tuning"],
        ["Reproductions"],
    ];

    // The folders share a namespace, so the compiler is asked what each name in the source refers to.
    [Fact]
    public void A_folder_of_the_library_uses_only_those_above_it()
    {
        Needs.Time();
        string root = Path.Combine(Folders.Checkout!, "lib", "TrafficTft");
        string FolderOf(string file) => Path.GetRelativePath(root, file).Split(Path.DirectorySeparatorChar)[0];
        int RankOf(string file) => Array.FindIndex(Order, level => level.Contains(FolderOf(file)));
        string[] files =
        [
            .. Directory
                .GetDirectories(root)
                .Where(folder => Path.GetFileName(folder) is not ("bin" or "obj"))
                .SelectMany(folder => Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)),
        ];
        SyntaxTree[] sources = [.. files.Select(file => Parse(File.ReadAllText(file), file))];
        IEnumerable<string> assemblies = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!)
            .Split(Path.PathSeparator)
            .Where(path => !Path.GetFileName(path).StartsWith("TrafficTft", StringComparison.Ordinal));
        SyntaxTree usings = Parse(
            "global using System; global using System.IO; global using System.Linq; global using System.Threading; global using System.Collections.Generic;",
            ""
        );
        var library = CSharpCompilation.Create(
            "library",
            [.. sources, usings],
            assemblies.Select(path => MetadataReference.CreateFromFile(path))
        );

        var uses = (
            from source in sources
            let model = library.GetSemanticModel(source)
            from name in source.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is { Kind: not SymbolKind.Namespace, Locations: [{ IsInSource: true }, ..] }
            select (From: source.FilePath, To: symbol.Locations[0].SourceTree!.FilePath)
        )
            .Distinct()
            .ToArray();

        Assert.DoesNotContain(files, file => RankOf(file) < 0);
        Assert.DoesNotContain(uses, use => FolderOf(use.From) == "Engine" && FolderOf(use.To) is not ("Engine" or "Common"));
        Assert.Contains(uses, use => RankOf(use.To) < RankOf(use.From));
        // Any folder may ask Storage/Legacy what an old file needs, so that none has to know it.
        string legacy = Path.Combine(root, "Storage", "Legacy");
        Assert.Empty(
            uses.Where(use => RankOf(use.To) > RankOf(use.From) && Path.GetDirectoryName(use.To) != legacy)
                .Select(use => $"{Path.GetFileName(use.From)} uses {Path.GetFileName(use.To)}")
        );
    }

    private static SyntaxTree Parse(string text, string path) =>
        CSharpSyntaxTree.ParseText(text, new CSharpParseOptions(LanguageVersion.Preview), path);
}
