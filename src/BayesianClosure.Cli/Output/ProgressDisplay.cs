using Spectre.Console;

namespace BayesianClosure.Cli;

/// <summary>Shows progress on standard error: bars on a screen, and otherwise a line for each quarter.</summary>
internal static class ProgressDisplay
{
    /// <summary>Runs work of one stage.</summary>
    public static T Show<T>(this Terminal terminal, string stage, Func<IProgress<double>, T> work) =>
        terminal.Show(stages => work(new Relay<double>(fraction => stages.Report(new(stage, fraction)))));

    /// <summary>Runs work that names its stages.</summary>
    public static T Show<T>(this Terminal terminal, Func<IProgress<FitProgress>, T> work)
    {
        if (!terminal.IsInteractive)
        {
            return work(Lines(terminal.Error));
        }

        var settings = new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(terminal.Error),
            Interactive = InteractionSupport.Yes,
        };
        return AnsiConsole.Create(settings).Progress()
            .Columns(
                new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new ElapsedTimeColumn())
            .Start(context => work(Bars(context)));
    }

    private static Relay<FitProgress> Lines(TextWriter writer)
    {
        const int Marks = 4;
        Dictionary<string, int> shown = [];
        return new(progress =>
        {
            int mark = (int)(progress.Fraction * Marks);
            if (mark > shown.GetValueOrDefault(progress.Stage, -1))
            {
                shown[progress.Stage] = mark;
                writer.WriteLine($"{progress.Stage}: {100 * mark / Marks}%");
            }
        });
    }

    private static Relay<FitProgress> Bars(ProgressContext context)
    {
        Dictionary<string, ProgressTask> bars = [];
        return new(progress =>
        {
            if (!bars.TryGetValue(progress.Stage, out ProgressTask? bar))
            {
                bars[progress.Stage] = bar = context.AddTask(Markup.Escape(progress.Stage), maxValue: 1);
            }

            bar.Value = Math.Max(bar.Value, progress.Fraction);
            if (bar.IsFinished)
            {
                bar.StopTask();
            }
        });
    }
}
