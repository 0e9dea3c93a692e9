import { asBytes, wideEncoding } from '../../encoding.js';
import { NlError } from '../error.js';
import { checkFileSize } from '../limits.js';

/** The contents of a file. */
export type NlData = Uint8Array | ArrayBuffer | string;

/** The file's bytes without a byte-order mark, and with UTF-16 text turned into UTF-8. */
export function decode(data: NlData): Uint8Array {
  const bytes = toBytes(data);
  checkFileSize(bytes.length);
  const encoding = wideEncoding(bytes);
  if (encoding) return new TextEncoder().encode(new TextDecoder(encoding).decode(bytes));
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** Text that is not UTF-8 is read as Windows writes it, which at least keeps different names apart. */
export function decodeText(data: NlData): string {
  const bytes = decode(data);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function toBytes(data: NlData): Uint8Array {
  if (typeof data === 'string') {
    checkFileSize(data.length);
    return new TextEncoder().encode(data);
  }
  const bytes = asBytes(data);
  if (bytes) return bytes;
  throw new NlError("Expected a file's contents as a string, a Uint8Array or an ArrayBuffer.");
}
