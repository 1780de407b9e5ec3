namespace BayesianClosure.Training;

/// <summary>Processes that evaluate one <see cref="WindowSum"/> together, each on its share of the parts.</summary>
internal interface IProcessTeam
{
    /// <summary>The parts that fall to this process.</summary>
    (int First, int Count) ShareOf(int parts);

    /// <summary>Copies each share of the equal parts into the first process's <paramref name="values"/>.</summary>
    void Collect(Span<double> values, int parts);
}
