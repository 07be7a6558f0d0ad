// fflate inflates without checking sums, and damaged data often inflates to plausible numbers.

let table: Int32Array | undefined;

function byteRemainder(byte: number): number {
  let remainder = byte;
  for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  return remainder;
}

/** The CRC-32 of gzip and zip (RFC 1952), going on from that of the bytes before. */
export function crc32(bytes: Uint8Array, before = 0): number {
  table ??= Int32Array.from({ length: 256 }, (_, byte) => byteRemainder(byte));
  const remainders = table;
  let crc = ~before;
  for (let k = 0; k < bytes.length; k++) crc = remainders[(crc ^ bytes[k]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}
