import { describe, expect, it } from 'vitest';
import { binomialNode } from '../../comm/binomial';
import { butterflyRounds } from '../../comm/butterfly';

const sizes = [...Array.from({ length: 40 }, (_, k) => k + 1), 127, 128, 129];
const ranksOf = (size) => Array.from({ length: size }, (_, rank) => rank);

describe('the butterfly', () => {
  it('gives every rank the same ordered tree of all ranks, in ⌈log₂ P⌉ rounds', () => {
    for (const size of sizes) {
      const rounds = ranksOf(size).map((rank) => butterflyRounds(rank, size));
      // Depths count from the last round, in which every rank takes part.
      const held = (rank, depth) => {
        const round = rounds[rank].at(-1 - depth);
        if (round === undefined) return rank;
        expect(rounds[round.source].at(-1 - depth).targets).toContain(rank);
        for (const target of round.targets) expect(rounds[target].at(-1 - depth).source).toBe(rank);
        const pair = [held(rank, depth + 1), held(round.source, depth + 1)];
        return round.isLower ? pair : pair.reverse();
      };
      expect([held(0, 0)].flat(Infinity)).toEqual(ranksOf(size));
      for (const rank of size > 20 ? [size >> 1, size - 1] : ranksOf(size)) expect(held(rank, 0)).toEqual(held(0, 0));
      expect(Math.max(...rounds.map(({ length }) => length))).toBe(Math.ceil(Math.log2(size)));
    }
  });
});

describe('the binomial tree', () => {
  it('takes in all ranks in order', () => {
    for (const size of sizes) {
      const under = (node) =>
        binomialNode(node, size).children.flatMap((child) => {
          expect(binomialNode(child, size).parent).toBe(node);
          return [child, ...under(child)];
        });
      expect([0, ...under(0)]).toEqual(ranksOf(size));
      expect(binomialNode(0, size).children).toHaveLength(Math.ceil(Math.log2(size)));
    }
  });
});
