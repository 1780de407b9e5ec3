namespace BayesianClosure.Inference.Hmc;

/// <summary>Takes one chain to its end: thins its draws, keeps or streams them, and saves its checkpoint.</summary>
internal sealed class ChainDriver(
    MarkovChain chain, int index, SamplingOptions options, RunObserver observer, CheckpointFile? file)
{
    private readonly KeptDraws kept =
        new(chain.Position.Length, options.Sink is null ? options.Draws / options.Thin : 0);

    public Chain Run()
    {
        if (file is { IsResumed: true })
        {
            kept.ReadFrom(file, options.Sink is null ? chain.Draws / options.Thin : 0);
            observer.Resumed(index, chain);
        }

        while (chain.Draws < options.Draws)
        {
            Transition transition = Advance();
            if (chain.Draws > 0 && chain.Draws % options.Thin == 0)
            {
                Keep(transition);
            }

            if (chain.Draws == options.Draws || file is { IsDue: true })
            {
                Save();
            }

            observer.Advanced(index, chain);
        }

        return kept.ToChain(chain.Statistics);
    }

    private Transition Advance()
    {
        try
        {
            return chain.Advance();
        }
        catch (OperationCanceledException)
        {
            Save();
            throw;
        }
    }

    private void Keep(in Transition transition)
    {
        if (options.Sink is null)
        {
            kept.Add(chain.Position, transition);
        }
        else
        {
            observer.Stream(index, (chain.Draws / options.Thin) - 1, chain.Position, transition);
        }
    }

    private void Save()
    {
        observer.Flush();
        if (file is not null)
        {
            kept.AppendTo(file);
            file.Save();
        }
    }
}
