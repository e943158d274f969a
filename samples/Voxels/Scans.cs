using SparkMl;

namespace Voxels;

/// <summary>Voxels as rows: the brightness of the neighbourhood in <c>features</c>, and a <c>label</c> of 1 for foreground.</summary>
/// <param name="Shape">The neighbourhood's width, height and depth, as an augmenter that changes nothing.</param>
/// <param name="Training">The voxels to learn from.</param>
/// <param name="Validation">The voxels to tune on.</param>
/// <param name="Unseen">The voxels to report on.</param>
internal sealed record Scans(VolumeAugmenter Shape, Frame Training, Frame Validation, Frame Unseen);
