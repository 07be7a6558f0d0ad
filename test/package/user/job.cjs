// The main job, on entry points that the caller has loaded in its own way. It uses them together, as users do.
module.exports = async function job({ backend, CsrMatrix, eigsh, solve }, { laplacian }, { readMatrix, writeMatrix }) {
  const a = laplacian([300]);
  if (!(a instanceof CsrMatrix)) throw new Error('Two entry points have two copies of a class.');
  await writeMatrix(
    'B.mtx',
    Array.from({ length: a.rows }, (_, i) => [Number(i === 0), Number(i === 1)]),
  );
  const { x } = solve(a, await readMatrix('B.mtx'), { tol: 1e-12 });
  const { values } = eigsh(a, { k: 3 });
  console.log(JSON.stringify({ x: [...x.column(0), ...x.column(1)], values: [...values], backend: backend() }));
};
