import { type Block, type Chains, GROUP, type Merges, tilesInChain } from '../kernels';
import { part, setToZero, zeros } from './blocks';
import { copy } from './columns';
import { Tile } from './tile';

/** One tile of a leaf. */
interface Link {
  leaf: number;
  isLast: boolean;
  tile: Tile;
  rowsIn(a: Block): Block;
  /** Where its T starts. */
  t: number;
}

function forEachTile(
  bounds: Int32Array,
  tileRows: number,
  n: number,
  forward: boolean,
  visit: (link: Link) => void,
): void {
  for (let leaf = 0, tilesBefore = 0; leaf + 1 < bounds.length; leaf++) {
    const tiles = tilesInChain(bounds[leaf + 1] - bounds[leaf], n, tileRows);
    const start = (k: number): number =>
      Math.min(bounds[leaf + 1], bounds[leaf] + (k === 0 ? 0 : Math.max(tileRows, n) + (k - 1) * tileRows));
    for (let step = 0; step < tiles; step++) {
      const k = forward ? step : tiles - 1 - step;
      const rows = start(k + 1) - start(k);
      visit({
        leaf,
        isLast: k === tiles - 1,
        tile: new Tile(k === 0 ? 'dense' : 'rectangle', rows, n),
        rowsIn: (a) => part(a, start(k), 0, rows, a.columns),
        t: (tilesBefore + k) * GROUP * n,
      });
    }
    tilesBefore += tiles;
  }
}

function triangleOf(triangles: Block, leaf: number): Block {
  return part(triangles, 0, leaf * triangles.rows, triangles.rows, triangles.rows);
}

export function reduceChains(a: Block, bounds: Int32Array, tileRows: number, triangles: Block, kept?: Chains): void {
  setToZero(triangles);
  forEachTile(bounds, tileRows, a.columns, true, ({ leaf, tile, rowsIn, t }) => {
    tile.factor(rowsIn(a), triangleOf(triangles, leaf));
    if (kept !== undefined) tile.store(rowsIn(kept.v), kept.t.subarray(t));
  });
}

export function applyChains(chains: Chains, c: Block, transposed: boolean): void {
  const { bounds, tileRows, v } = chains;
  forEachTile(bounds, tileRows, v.columns, transposed, ({ leaf, tile, rowsIn, t }) => {
    tile.load(rowsIn(v), chains.t.subarray(t));
    tile.apply(part(c, bounds[leaf], 0, v.columns, c.columns), rowsIn(c), transposed);
  });
}

export function expandChains(chains: Chains, heads: Block, q: Block): void {
  const x = zeros(q.columns, q.columns);
  forEachTile(chains.bounds, chains.tileRows, q.columns, false, ({ leaf, isLast, tile, rowsIn, t }) => {
    if (isLast) copy(triangleOf(heads, leaf), x);
    tile.load(rowsIn(chains.v), chains.t.subarray(t));
    tile.expand(x, rowsIn(q));
  });
}

export function factorMerges({ pairs, triangles, t }: Merges): void {
  const n = triangles.rows;
  for (let k = 0; k < pairs.length; k += 2) {
    const tile = new Tile('triangle', n, n);
    const bottom = triangleOf(triangles, pairs[k + 1]);
    tile.factor(bottom, triangleOf(triangles, pairs[k]));
    tile.store(bottom, t.subarray(pairs[k + 1] * GROUP * n));
  }
}

export function applyMerges(
  { pairs, triangles, t }: Merges,
  firstRows: Int32Array,
  c: Block,
  transposed: boolean,
): void {
  const n = triangles.rows;
  const rowsOf = (leaf: number): Block => part(c, firstRows[leaf], 0, n, c.columns);
  for (let k = 0; k < pairs.length; k += 2) {
    const tile = new Tile('triangle', n, n);
    tile.load(triangleOf(triangles, pairs[k + 1]), t.subarray(pairs[k + 1] * GROUP * n));
    tile.apply(rowsOf(pairs[k]), rowsOf(pairs[k + 1]), transposed);
  }
}
