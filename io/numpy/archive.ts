import type { DenseMatrix } from '../../matrix/dense';
import { allocate } from '../../matrix/memory';
import { ByteInput, drive, type Inflate, latin1, malformed, quoted, type Reading } from '../input';
import { ElementType } from './elements';
import { readNpyHeader } from './header';
import { cutShort, readElements, readNpy } from './npy';
import { extract, type ZipMember, zipMembers } from './zip';

/** An array of any number of dimensions. */
export interface NumpyArray {
  shape: number[];
  data: Float64Array;
  /** The distance in `data` between neighbours, for each dimension. */
  strides: number[];
}

function* readArray(input: ByteInput): Reading<NumpyArray> {
  const { type, shape, fortranOrder } = yield* readNpyHeader(input);
  const element = new ElementType(input.name, type);
  const product = (lengths: number[]): number => lengths.reduce((p, q) => p * q, 1);
  if (!(product(shape) * element.size <= input.maxBytes)) throw cutShort(input.name);
  const data = allocate(product(shape), () => input.name);
  yield* readElements(input, element, data);
  return { shape, data, strides: shape.map((_, d) => product(fortranOrder ? shape.slice(0, d) : shape.slice(d + 1))) };
}

function* readShortText(input: ByteInput): Reading<string> {
  yield* readNpyHeader(input);
  // Unicode strings have four bytes a character.
  return latin1(yield* input.take(64)).replaceAll('\0', '');
}

/** The arrays of a .npz file, by their names. */
export class NumpyArchive {
  readonly name: string;
  readonly members: ZipMember[];
  private readonly inflate: Inflate | undefined;

  constructor({ name, inflate }: ByteInput, bytes: Uint8Array) {
    this.name = name;
    this.inflate = inflate;
    this.members = zipMembers(name, bytes);
  }

  has(key: string): boolean {
    return this.members.some((member) => member.name === `${key}.npy`);
  }

  array(key: string): NumpyArray {
    return this.read(key, readArray);
  }

  matrix(key: string): DenseMatrix {
    return this.read(key, readNpy);
  }

  text(key: string): string {
    return this.read(key, readShortText);
  }

  private read<T>(key: string, reader: (input: ByteInput) => Reading<T>): T {
    const member = this.members.find(({ name }) => name === `${key}.npy`);
    if (member === undefined) throw malformed(this.name, `the archive lacks the array ${quoted(key)}.`);
    const bytes = extract(this.name, member, this.inflate);
    return drive(reader(new ByteInput(`${this.name}, array ${quoted(key)}`, bytes.length)), [bytes].values());
  }
}
