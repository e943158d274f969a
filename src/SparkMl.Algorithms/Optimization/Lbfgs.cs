using System.Runtime.CompilerServices;

namespace SparkMl;

/// <summary>
/// Limited-memory BFGS. With an L1 penalty it is OWL-QN: each step stays in one orthant, and stops at exact zeros. Bounds stop a step in
/// the same way.
/// </summary>
/// <remarks>MathNet's minimiser has no L1 form, and reports neither its history nor a point when it runs out of iterations.</remarks>
internal sealed class Lbfgs(Descent descent, Whitening? whitening = null)
{
    private const int Memory = 10;

    // Corrections of few parameters cost nothing beside a pass, and more of them save passes.
    private const int FewParameters = 512;
    private const int MemoryOfFew = 30;

    private const int MaxTrials = 20;
    private const double EnoughDecrease = 1e-4;
    private const double EnoughFlattening = 0.9;
    private const double LossNoise = 1e-14;

    // Where no step improves the loss any more, this much flatness is all that double precision can show.
    private const double StalledTolerance = 1e-7;

    private readonly List<Correction> _corrections = [];
    private readonly SolverVectors _vectors = descent.Vectors;

    private int Constrained => descent.Penalty.L1.Length;

    /// <summary>How many values it keeps per parameter, once it has made some iterations.</summary>
    public static int Copies(int iterations) => NetworkMemory.PlainCopies + (2 * Math.Min(Memory, iterations));

    public Solution Minimize(double[] start)
    {
        Position position = descent.Start(start);
        while (!descent.HasConverged(ref position))
        {
            if (!descent.HasIterationsLeft)
            {
                return descent.Finish(position.Point, converged: false);
            }

            if (SearchLine(position) is { } next)
            {
                Remember(position, next);
                descent.Leave(position);
                descent.Record(next.Loss, next.Point);
                position = next;
            }
            else if (!descent.TryRefine(ref position))
            {
                if (_corrections.Count == 0)
                {
                    return descent.Finish(position.Point, descent.IsFlat(position, StalledTolerance));
                }

                ForgetAllBut(0);
            }
        }

        return descent.Finish(position.Point, converged: true);
    }

    private double Dot(double[] a, double[] b) => _vectors.Dot(a, b);

    private void Remember(Position from, Position to)
    {
        double[] step = _vectors.Plus(to.Point, from.Point, -1);
        double[] change = _vectors.Plus(to.Gradient, from.Gradient, -1);
        if (Constrained > 0)
        {
            LeaveOutHeld(from.Point, to.Point, change);
        }

        descent.Bounds.LeaveOutHeld(from.Point, to.Point, change);
        double curvature = Dot(step, change);
        double changeSquared = Dot(change, change);
        if (curvature > 1e-12 * Math.Sqrt(Dot(step, step) * changeSquared))
        {
            _corrections.Add(new Correction(step, change, curvature, whitening?.SquaredLength(change) ?? changeSquared));
            ForgetAllBut(step.Length <= FewParameters ? MemoryOfFew : Memory);
        }
        else
        {
            _vectors.Return(step);
            _vectors.Return(change);
        }
    }

    // Parameters that L1 holds at zero are not part of the problem, and their gradients would distort its curvature.
    [MethodImpl(Simd.Hot)]
    private void LeaveOutHeld(double[] from, double[] to, double[] change)
    {
        for (int i = 0; i < Constrained; i++)
        {
            change[i] = from[i] == 0 && to[i] == 0 ? 0 : change[i];
        }
    }

    private void ForgetAllBut(int newest)
    {
        while (_corrections.Count > newest)
        {
            _vectors.Return(_corrections[0].Step);
            _vectors.Return(_corrections[0].Change);
            _corrections.RemoveAt(0);
        }
    }

    [MethodImpl(Simd.Hot)]
    private double[] Direction(Position position)
    {
        double[] direction = _vectors.Copy(position.Slope);
        var shares = new double[_corrections.Count];
        for (int i = _corrections.Count - 1; i >= 0; i--)
        {
            shares[i] = -Dot(_corrections[i].Step, direction) / _corrections[i].Curvature;
            _vectors.AddScaled(direction, _corrections[i].Change, shares[i]);
        }

        // From here on it points downhill.
        double size = _corrections is [.., Correction last]
            ? last.Curvature / last.ChangeSquared
            : 1 / Math.Sqrt(whitening?.SquaredLength(direction) ?? Dot(direction, direction));
        whitening?.Divide(direction);
        VectorOps.Scale<double>(direction, -size);
        for (int i = 0; i < _corrections.Count; i++)
        {
            Correction correction = _corrections[i];
            _vectors.AddScaled(direction, correction.Step, shares[i] - (Dot(correction.Change, direction) / correction.Curvature));
        }

        // A parameter may leave zero only downhill.
        for (int i = 0; i < Constrained; i++)
        {
            direction[i] = position.Point[i] == 0 && direction[i] * position.Slope[i] >= 0 ? 0 : direction[i];
        }

        descent.Bounds.Hold(position, direction);
        return direction;
    }

    /// <summary>Finds a step that lowers the loss enough and, without L1, flattens the slope enough. Null if there is none.</summary>
    private Position? SearchLine(Position from)
    {
        double[] direction = Direction(from);
        double slope = Dot(direction, from.Slope);
        double tooShort = 0;
        double tooLong = double.PositiveInfinity;
        double length = 1;
        Position? best = null;
        for (int trial = 0; trial < MaxTrials && slope < 0; trial++)
        {
            Position to = descent.At(Move(from.Point, direction, length));
            if (!Improves(from, to))
            {
                tooLong = length;
                double parabola = -slope * length * length / (2 * (to.Loss - from.Loss - (slope * length)));
                length = best is null ? Math.Clamp(parabola > 0 ? parabola : 0, 0.1 * length, 0.5 * length) : (tooShort + tooLong) / 2;
                descent.Leave(to);
                continue;
            }

            if (best is not null)
            {
                descent.Leave(best);
            }

            best = to;
            bool isStillSteep = Constrained == 0 && Dot(direction, to.Slope) < EnoughFlattening * slope;
            if (!isStillSteep)
            {
                break;
            }

            tooShort = length;
            length = double.IsFinite(tooLong) ? (tooShort + tooLong) / 2 : 3 * length;
        }

        _vectors.Return(direction);
        return best;
    }

    private bool Improves(Position from, Position to)
    {
        // Close to the minimum the loss drowns in rounding while the gradient still tells the way.
        if (Math.Abs(to.Loss - from.Loss) <= LossNoise * from.Loss)
        {
            return Dot(to.Slope, to.Slope) < Dot(from.Slope, from.Slope);
        }

        double[] step = _vectors.Plus(to.Point, from.Point, -1);
        double expectedChange = Dot(step, from.Slope);
        _vectors.Return(step);
        return to.Loss <= from.Loss + (EnoughDecrease * Math.Min(0, expectedChange));
    }

    [MethodImpl(Simd.Hot)]
    private double[] Move(double[] point, double[] direction, double length)
    {
        double[] moved = _vectors.Plus(point, direction, length);
        for (int i = 0; i < Constrained; i++)
        {
            moved[i] = moved[i] * point[i] < 0 ? 0 : moved[i];
        }

        return moved;
    }

    // With whitening, the change is squared in its units.
    private sealed record Correction(double[] Step, double[] Change, double Curvature, double ChangeSquared);
}
