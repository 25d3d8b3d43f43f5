using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace TrafficTft.Server;

/// <summary>Describes a route's body to client generators. The framework's own way would also refuse every other content type.</summary>
internal sealed record BodyOf(Type Type, params string[] ContentTypes)
{
    public static async Task Describe(
        OpenApiOperation operation,
        OpenApiOperationTransformerContext context,
        CancellationToken cancellation
    )
    {
        if (context.Description.ActionDescriptor.EndpointMetadata.OfType<BodyOf>().FirstOrDefault() is not { } body)
        {
            return;
        }

        OpenApiSchema records = await context.GetOrCreateSchemaAsync(body.Type, cancellationToken: cancellation);
        OpenApiMediaType MediaOf(string type) =>
            new() { Schema = type == "application/json" ? records : new OpenApiSchema { Type = JsonSchemaType.String } };
        operation.RequestBody = new OpenApiRequestBody
        {
            Required = true,
            Content = body.ContentTypes.ToDictionary(type => type, MediaOf),
        };
    }
}
