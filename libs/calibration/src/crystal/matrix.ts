/**
 * The few operations that small covariance matrices need, on flat row-major arrays. A refit does thousands of
 * them, too many for a general library's objects and checks.
 */
export type Vector = number[];
export type Matrix = number[];

/** Minus zero makes V8 store doubles from the start, so that no array changes its layout later. */
const ZEROS = [-0];

export function zeros(length: number): number[] {
  while (ZEROS.length < length) ZEROS.push(-0);
  return ZEROS.slice(0, length);
}

/**
 * A copy that V8 stores as doubles. `with`, `toSorted` and the like give arrays of boxed numbers, and a function that has
 * met one of those goes on to box every array that it is given.
 */
export function vectorOf(values: readonly number[]): Vector {
  const vector = zeros(values.length);
  for (let i = 0; i < values.length; i++) vector[i] = values[i]!;
  return vector;
}

export function withEntry(vector: Readonly<Vector>, index: number, value: number): Vector {
  const result = vector.slice();
  result[index] = value;
  return result;
}

export function diagonal(values: readonly number[]): Matrix {
  const matrix = zeros(values.length ** 2);
  values.forEach((value, i) => (matrix[i * (values.length + 1)] = value));
  return matrix;
}

/** The covariance of independent errors. */
export const independent = (sigmas: readonly number[]): Matrix =>
  diagonal(sigmas.map((sigma) => sigma * sigma));

export function dot(a: readonly number[], b: readonly number[]): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

export function transform(matrix: Readonly<Matrix>, vector: Readonly<Vector>): Vector {
  const size = vector.length;
  const result = vector.slice();
  for (let i = 0; i < size; i++) {
    let sum = 0;
    for (let j = 0; j < size; j++) sum += matrix[i * size + j]! * vector[j]!;
    result[i] = sum;
  }
  return result;
}

/** The variance of `row` times a vector with the given covariance. */
export function varianceOf(covariance: Readonly<Matrix>, row: Readonly<Vector>): number {
  return Math.max(0, dot(row, transform(covariance, row)));
}

export function multiply(a: Readonly<Matrix>, b: Readonly<Matrix>): Matrix {
  const size = Math.sqrt(a.length) | 0;
  const result = zeros(a.length);
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++)
      for (let j = 0; j < size; j++) result[i * size + j]! += a[i * size + k]! * b[k * size + j]!;
  return result;
}

/** a + scale * b, for vectors and matrices alike. */
export function plus(a: readonly number[], b: readonly number[], scale = 1): number[] {
  const result = a.slice();
  add(result, b, scale);
  return result;
}

/** Adds scale * b to a, in place. */
export function add(a: number[], b: readonly number[], scale: number): void {
  for (let i = 0; i < a.length; i++) a[i]! += scale * b[i]!;
}

/** Adds scale * v v' to the matrix, in place. */
export function addOuter(matrix: Matrix, v: Readonly<Vector>, scale: number): void {
  const size = v.length;
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) matrix[i * size + j]! += scale * (v[i]! * v[j]!);
}

/** The inverse of a covariance's Cholesky factor: its rows turn a correlated error into independent unit ones. */
export function whitener(covariance: Readonly<Matrix>): Matrix {
  const size = Math.sqrt(covariance.length) | 0;
  const rows = covariance.slice();
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = rows[i * size + j]!;
      for (let k = 0; k < j; k++) sum -= rows[i * size + k]! * rows[j * size + k]!;
      // The diagonal holds reciprocals. Rounding can leave a barely known direction just below zero.
      rows[i * size + j] =
        i === j ? 1 / Math.sqrt(Math.max(sum, 1e-14 * rows[i * size + i]!)) : sum * rows[j * size + j]!;
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) {
      let sum = 0;
      for (let k = j; k < i; k++) sum -= rows[i * size + k]! * rows[k * size + j]!;
      rows[i * size + j] = sum * rows[i * size + i]!;
      rows[j * size + i] = 0;
    }
  }
  return rows;
}

/** The inverse of a symmetric, positive definite matrix. */
export function invert(matrix: Readonly<Matrix>): Matrix {
  const size = Math.sqrt(matrix.length) | 0;
  const rows = whitener(matrix);
  const inverse = zeros(matrix.length);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let sum = 0;
      for (let k = i; k < size; k++) sum += rows[k * size + i]! * rows[k * size + j]!;
      inverse[i * size + j] = inverse[j * size + i] = sum;
    }
  }
  return inverse;
}

/** A symmetric matrix without its mirrored half, for storage. */
export function lowerTriangle(matrix: Readonly<Matrix>): number[] {
  const size = Math.sqrt(matrix.length) | 0;
  const values = zeros((size * (size + 1)) / 2);
  for (let i = 0, next = 0; i < size; i++)
    for (let j = 0; j <= i; j++) values[next++] = matrix[i * size + j]!;
  return values;
}

export function fromLowerTriangle(values: readonly number[], size: number): Matrix {
  const matrix = zeros(size * size);
  for (let i = 0, next = 0; i < size; i++)
    for (let j = 0; j <= i; j++) matrix[i * size + j] = matrix[j * size + i] = values[next++]!;
  return matrix;
}

/** Up to this many numbers are sorted sooner by hand than a typed array is made. */
const FEW = 40;

function insertionSorted(values: readonly number[]): Vector {
  const sorted = zeros(values.length);
  for (let i = 0; i < values.length; i++) {
    const value = values[i]!;
    let at = i;
    for (; at > 0 && sorted[at - 1]! > value; at--) sorted[at] = sorted[at - 1]!;
    sorted[at] = value;
  }
  return sorted;
}

export function median(values: readonly number[]): number {
  const sorted = values.length > FEW ? new Float64Array(values).sort() : insertionSorted(values);
  return (sorted[(sorted.length - 1) >> 1]! + sorted[sorted.length >> 1]!) / 2;
}

/** A likelihood in information form. The matrices and vectors of independent measurements add. */
export interface Information {
  matrix: Matrix;
  vector: Vector;
}

export const packInformation = ({ matrix, vector }: Information) => [...vector, ...lowerTriangle(matrix)];

export function unpackInformation(values: readonly number[], size: number): Information {
  return { vector: vectorOf(values.slice(0, size)), matrix: fromLowerTriangle(values.slice(size), size) };
}
