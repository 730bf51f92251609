import { QrDecomposition, WrapperMatrix1D, type AbstractMatrix, type Matrix } from 'ml-matrix';

/** With columns of unit length, a pivot this small means that one column only repeats the others. */
const SMALLEST_PIVOT = 1e-12;

/** The library's own matrix, which it also makes for a copy, has an array for each row: 200 bytes for three numbers. */
class TallMatrix extends WrapperMatrix1D {
  constructor(
    private readonly cells: number[],
    rows: number,
  ) {
    super(cells, { rows });
  }

  override clone(): this {
    return new TallMatrix(this.cells.slice(), this.rows) as this;
  }
}

/** The weights of the columns that best give `targets`; undefined where the rows do not settle them. */
export function leastSquares(rows: number[][], targets: number[]): number[] | undefined {
  if (rows.length === 0 || rows.length < rows[0]!.length) return undefined;
  const design = new TallMatrix(rows.flat(), rows.length);
  const lengths = rows[0]!.map((_, column) =>
    new TallMatrix(design.getColumn(column), rows.length).norm('frobenius'),
  );
  const qr = new QrDecomposition(design.divRowVector(lengths));
  if (!qr.upperTriangularMatrix.diag().every((pivot) => Math.abs(pivot) > SMALLEST_PIVOT)) return undefined;
  // It takes any matrix, though its declaration says otherwise.
  const solution = qr.solve(new TallMatrix(targets, targets.length) as AbstractMatrix as Matrix);
  return lengths.map((length, column) => solution.get(column, 0) / length);
}

interface ResidualSummary {
  largest: number;
  rms: number;
}

export function summariseResiduals(residuals: readonly number[]): ResidualSummary {
  return {
    largest: residuals.reduce((largest, residual) => Math.max(largest, Math.abs(residual)), 0),
    rms: Math.sqrt(residuals.reduce((sum, residual) => sum + residual ** 2, 0) / residuals.length),
  };
}
