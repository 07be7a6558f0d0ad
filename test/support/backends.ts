import { afterAll, beforeAll, describe } from 'vitest';
import { selectKernels } from '../../kernels/select';
import { useKernels } from '../../matrix/backend';
import { describeNeeding } from './needs';

export const hasAddon = !('problem' in selectKernels({ backend: 'native' }));

export const describeWithAddon = (name: string, suite: () => void) =>
  describeNeeding(name, hasAddon, 'the native addon', suite);

/** Runs the suite on the native back end and on the portable one. */
export function describeOnBothBackends(name: string, suite: (backend: 'native' | 'portable') => void) {
  const on = (backend: 'native' | 'portable') => () => {
    beforeAll(() => void useKernels({ backend }));
    afterAll(() => void useKernels());
    suite(backend);
  };
  describeWithAddon(`${name} (native)`, on('native'));
  describe(`${name} (portable)`, on('portable'));
}
