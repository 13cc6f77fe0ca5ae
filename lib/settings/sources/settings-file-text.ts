import { isUtf8 } from 'node:buffer';
import { lineAt, type Refusal } from './settings-file-error.js';

const saveAsUtf8 = 'Save it as UTF-8';

/** The text of a file in UTF-8 or UTF-16, with no byte-order mark and with `\n` for every line end. */
export function decodeText(bytes: Buffer, refuse: Refusal): string {
  const start = bytes.toString('hex', 0, 4);
  if (/^(fffe0000|0000feff|..000000|000000..)/.test(start)) throw refuse('it is UTF-32, or not text', saveAsUtf8);
  // Without a mark, UTF-16 shows in the zero half of its first character, which is ASCII in nearly every file.
  const encoding = /^(fffe|..00)/.test(start) ? 'utf-16le' : /^(feff|00)/.test(start) ? 'utf-16be' : undefined;
  const decoded = encoding ? decodeUtf16(bytes, encoding, refuse) : decodeUtf8(bytes, refuse);
  // Some Windows tools end a file with Ctrl-Z.
  const text = (decoded.endsWith('\x1a') ? decoded.slice(0, -1) : decoded)
    .replace(/^\uFEFF+/, '')
    .replace(/\r{1,2}\n|\r/g, '\n');
  const zero = text.indexOf('\0');
  if (zero >= 0) {
    throw refuse(
      'it holds a zero byte, as when two encodings are mixed',
      'Remove the character, and save the file as UTF-8',
      lineAt(text, zero),
    );
  }
  return text;
}

/**
 * The text with `\n` for Unicode's own line ends. Those may also stand inside a value, so a file that has ordinary
 * line ends stays as it is, and for any other the parser decides which reading is meant.
 */
export function withUnicodeLineEnds(text: string): string {
  return text.includes('\n') ? text : text.replace(/[\u0085\u2028\u2029]/g, '\n');
}

function decodeUtf8(bytes: Buffer, refuse: Refusal): string {
  if (isUtf8(bytes)) return bytes.toString();
  // Latin-1 maps each byte to one character, so it can cut lines out of any bytes.
  const raw = bytes.toString('latin1');
  let offset = 0;
  for (const run of raw.matchAll(/[\x80-\xff]+/g)) {
    offset = run.index;
    if (!isUtf8(Buffer.from(run[0], 'latin1'))) break;
  }
  throw refuse('its encoding is not UTF-8 or UTF-16, but perhaps a Windows code page', saveAsUtf8, lineAt(raw, offset));
}

function decodeUtf16(bytes: Buffer, encoding: string, refuse: Refusal): string {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const text = new TextDecoder(encoding).decode(bytes);
    throw refuse('it starts as UTF-16 but does not go on so', saveAsUtf8, lineAt(text, text.indexOf('\uFFFD')));
  }
}
