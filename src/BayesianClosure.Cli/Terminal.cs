namespace BayesianClosure.Cli;

/// <summary>All that a command knows of its user.</summary>
/// <param name="Out">Takes the results.</param>
/// <param name="Error">Takes progress and errors.</param>
/// <param name="IsInteractive">Whether <paramref name="Error"/> is a screen that can be redrawn.</param>
/// <param name="Cancellation">Is set by Ctrl-C.</param>
internal sealed record Terminal(TextWriter Out, TextWriter Error, bool IsInteractive, CancellationToken Cancellation);
