using System.CommandLine;
using Lorenz96Sample;

var data = new Option<string?>("--data") { Description = "Fit this record of slow variables instead of a simulation." };
var step = new Option<double>("--dt") { Description = "The time between samples.", DefaultValueFactory = _ => 0.01 };
var forcing = new Option<double>("--forcing") { Description = "The forcing F.", DefaultValueFactory = _ => 15 };
var seed = new Option<long>("--seed") { Description = "Fixes the data and the fits.", DefaultValueFactory = _ => 1 };
var folder =
    new Option<string>("--out") { Description = "The folder for the results.", DefaultValueFactory = _ => "out" };
var command =
    new RootCommand("Learns a closure for Lorenz '96, and compares its forecasts with those of other methods.")
{
    data, step, forcing, seed, folder,
};
command.SetAction(arguments =>
{
    try
    {
        Experiment experiment = arguments.GetValue(data) is string path
            ? Experiment.FromFile(path, arguments.GetValue(step), arguments.GetValue(forcing))
            : Experiment.Simulated(arguments.GetValue(step), arguments.GetValue(forcing), arguments.GetValue(seed));
        Comparison.Run(
            experiment, arguments.GetValue(seed), Directory.CreateDirectory(arguments.GetValue(folder)!).FullName);
        return 0;
    }
    catch (Exception error)
        when (error is ArgumentException or InvalidDataException or IOException or UnauthorizedAccessException)
    {
        Console.Error.WriteLine(error.Message);
        return 2;
    }
});
return command.Parse(args).Invoke();
