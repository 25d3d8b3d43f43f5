using System.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace TrafficTft.Server;

internal static class Routes
{
    /// <summary>Adds a route with its description. A parameter that it does not have is refused, since a mistyped filter would give all rows.</summary>
    public static RouteHandlerBuilder Add<TReply>(
        this IEndpointRouteBuilder routes,
        string method,
        string path,
        Delegate handler,
        string summary
    )
    {
        string[] names = [.. handler.Method.GetParameters().SelectMany(QueryNames)];
        return routes
            .MapMethods(path, [method], handler)
            .WithName(handler.Method.Name)
            .WithTags(path.Split('/')[1])
            .WithSummary(summary)
            .Produces<TReply>()
            .Produces<Refusal>(StatusCodes.Status400BadRequest)
            .AddEndpointFilter(
                (call, next) =>
                    call.HttpContext.Request.Query.Keys.Except(names, StringComparer.OrdinalIgnoreCase).FirstOrDefault()
                        is { } unknown
                        ? throw new BadInputException(
                            $"{path} has no parameter '{Words.Excerpt(unknown)}'.{(names.Length == 0 ? "" : $" It has {string.Join(", ", names)}.")}"
                        )
                        : next(call)
            );
    }

    private static IEnumerable<string> QueryNames(ParameterInfo parameter)
    {
        if (parameter.IsDefined(typeof(AsParametersAttribute)))
        {
            return parameter.ParameterType.GetConstructors()[0].GetParameters().SelectMany(QueryNames);
        }

        bool isInQuery =
            parameter.ParameterType == typeof(string)
            || parameter.ParameterType == typeof(string[])
            || Nullable.GetUnderlyingType(parameter.ParameterType) is not null;
        return isInQuery
            ? [parameter.GetCustomAttribute<Microsoft.AspNetCore.Mvc.FromQueryAttribute>()?.Name ?? parameter.Name!]
            : [];
    }
}
