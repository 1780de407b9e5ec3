using System.Runtime.InteropServices;
using System.Text;
using BayesianClosure.Cli;

// .NET sends a control code to any terminal that it knows, and Open MPI would pass that on before the JSON.
if (Console.IsErrorRedirected)
{
    Environment.SetEnvironmentVariable("TERM", "dumb");
}

using var stop = new CancellationTokenSource();
using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
return Tool.Run(args, new Terminal(Console.Out, Console.Error, !Console.IsErrorRedirected, stop.Token));

// The first signal lets the work save its checkpoint, and a second ends the process at once.
void Stop(PosixSignalContext signal)
{
    signal.Cancel = !stop.IsCancellationRequested;
    stop.Cancel();
}
