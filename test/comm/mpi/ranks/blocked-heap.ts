import koffi from 'koffi';
import { openMpi } from '../../../../mpi';

// Opens MPI with a mapping right behind the C heap, as V8 leaves one in some starts, and reads the heap's last page.

const PAGE = 65536;
const PRIVATE_ANONYMOUS = 0x22;
const libc = koffi.load('libc.so.6');
const sbrk = libc.func('intptr_t sbrk(intptr_t)');
const mmap = libc.func('intptr_t mmap(intptr_t, size_t, int, int, int, long)');
const copy = libc.func('intptr_t memcpy(void *, intptr_t, size_t)');

sbrk(2 * PAGE - (Number(sbrk(0)) % PAGE));
const end = Number(sbrk(0));
mmap(end, PAGE, 0, PRIVATE_ANONYMOUS, -1, 0);
await openMpi();
copy(new Uint8Array(1), end - 1, 1);
console.log('whole');
