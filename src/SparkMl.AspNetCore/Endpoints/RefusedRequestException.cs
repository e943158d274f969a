using Microsoft.AspNetCore.Http;

namespace SparkMl.AspNetCore;

/// <summary>A mistake of the client's. The message is sent to it.</summary>
internal sealed class RefusedRequestException(string message, int status = StatusCodes.Status400BadRequest) : Exception(message)
{
    public int Status => status;

    /// <summary>The field at fault, if one is.</summary>
    public string? Field { get; init; }

    /// <summary>The row at fault, counted from 1, if one is.</summary>
    public int? Row { get; init; }
}
