// The two inner loops under the products and the reflectors: four columns of X, `stride` apart, against two of Y.

/** sums[k] ← xₖᵀy₀ and sums[4 + k] ← xₖᵀy₁. The columns of Y may be the same. */
export function dotFourByTwo(
  x: Float64Array,
  x0: number,
  stride: number,
  y: Float64Array,
  y0: number,
  y1: number,
  rows: number,
  sums: Float64Array,
): void {
  const x1 = x0 + stride;
  const x2 = x1 + stride;
  const x3 = x2 + stride;
  let s0 = 0;
  let s1 = 0;
  let s2 = 0;
  let s3 = 0;
  let s4 = 0;
  let s5 = 0;
  let s6 = 0;
  let s7 = 0;
  for (let i = 0; i < rows; i++) {
    const p = y[y0 + i];
    const q = y[y1 + i];
    const a = x[x0 + i];
    const b = x[x1 + i];
    const c = x[x2 + i];
    const d = x[x3 + i];
    s0 += a * p;
    s1 += b * p;
    s2 += c * p;
    s3 += d * p;
    s4 += a * q;
    s5 += b * q;
    s6 += c * q;
    s7 += d * q;
  }
  sums[0] = s0;
  sums[1] = s1;
  sums[2] = s2;
  sums[3] = s3;
  sums[4] = s4;
  sums[5] = s5;
  sums[6] = s6;
  sums[7] = s7;
}

/** y₀ += Σ w[k]·xₖ and y₁ += Σ w[4 + k]·xₖ. If the columns of Y are the same, only the first is added. */
export function addFourByTwo(
  x: Float64Array,
  x0: number,
  stride: number,
  y: Float64Array,
  y0: number,
  y1: number,
  rows: number,
  w: Float64Array,
): void {
  const x1 = x0 + stride;
  const x2 = x1 + stride;
  const x3 = x2 + stride;
  const w0 = w[0];
  const w1 = w[1];
  const w2 = w[2];
  const w3 = w[3];
  if (y0 === y1) {
    for (let i = 0; i < rows; i++) y[y0 + i] += x[x0 + i] * w0 + x[x1 + i] * w1 + (x[x2 + i] * w2 + x[x3 + i] * w3);
    return;
  }
  const w4 = w[4];
  const w5 = w[5];
  const w6 = w[6];
  const w7 = w[7];
  for (let i = 0; i < rows; i++) {
    const a = x[x0 + i];
    const b = x[x1 + i];
    const c = x[x2 + i];
    const d = x[x3 + i];
    y[y0 + i] += a * w0 + b * w1 + (c * w2 + d * w3);
    y[y1 + i] += a * w4 + b * w5 + (c * w6 + d * w7);
  }
}
