using SparkMl.Persistence;

namespace SparkMl;

/// <summary>A step of a lineage that a later layer defines, such as a fitted stage. Workers find it in their registry.</summary>
internal interface IPlanStep : ISaveable
{
    /// <summary>What its time is booked to.</summary>
    object Account { get; }

    IRowWatch? Watch { get; }

    Plan ApplyTo(Plan parent);
}
