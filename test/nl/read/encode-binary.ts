const HEADER_LINES = 10;
const ARITHMETIC_LINE = 5;

/** The fields after each key: integer, opcode, short, long, double or name. */
const FIELDS = {
  ...{ C: 'i', O: 'ii', V: 'iii', J: 'ii', G: 'ii', S: 'iin', F: 'iiin', L: 'i' },
  ...{ x: 'i', d: 'i', k: 'i', K: 'i', r: '', b: '', o: 'o', v: 'i', n: 'd', s: 's', l: 'l' },
};

/** The binary form of a well-formed text file. */
export function encodeBinary(text: string, format = 'b', isLittleEndian = true): Uint8Array {
  const all = text.trimEnd().split('\n');
  const header = all.slice(0, HEADER_LINES);
  header[0] = format + header[0].slice(1);
  const [network, functions] = header[ARITHMETIC_LINE].trim().split(' ');
  header[ARITHMETIC_LINE] = ` ${network} ${functions} ${isLittleEndian ? 1 : 2} 1`;
  const bytes = [...Buffer.from(header.join('\n') + '\n')];

  const sizes = { s: 2, l: 4, d: 8, o: format === 'b' ? 4 : 2, i: format === 'h' ? 8 : 4 };
  const put = (type, field) => {
    if (type === 'n') {
      put('l', field.length);
      bytes.push(...Buffer.from(field));
      return;
    }
    const buffer = Buffer.alloc(sizes[type]);
    if (type === 'd') buffer.writeDoubleLE(Number(field));
    else if (buffer.length === 8) buffer.writeBigInt64LE(BigInt(field));
    else buffer.writeIntLE(Number(field), 0, buffer.length);
    bytes.push(...(isLittleEndian ? buffer : buffer.reverse()));
  };

  let unkeyed = '';
  for (const line of all.slice(HEADER_LINES).map((full) => full.split('\t')[0])) {
    const key = line[0];
    const isBound = !(key in FIELDS) && unkeyed === 'dd';
    const isKeyed = key in FIELDS || isBound;
    if (isKeyed) bytes.push(key.charCodeAt(0));
    const fields = line
      .slice(isKeyed ? 1 : 0)
      .split(' ')
      .filter(Boolean);
    const kinds = isBound && key === '5' ? 'ii' : (FIELDS[key] ?? unkeyed);
    fields.forEach((field, at) => put(kinds[at], field));
    if (key === 'r' || key === 'b') unkeyed = 'dd';
    else if (key in FIELDS) unkeyed = key === 'S' && Number(fields[0]) < 4 ? 'ii' : 'id';
  }
  return Uint8Array.from(bytes);
}
