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
  // Unicode's own line ends may stand inside a value, so they count only in a file that has no others.
  const lineEnds = /[\r\n]/.test(decoded) ? /\r{1,2}\n|\r/g : /[\u0085\u2028\u2029]/g;
  const text = decoded.replace(/^\uFEFF+/, '').replace(lineEnds, '\n');
  const control = text.search(/[^\P{Cc}\t\n]/u);
  if (control >= 0) {
    throw refuse(
      'it holds a control character, as when two encodings are mixed',
      'Remove the character, and save the file as UTF-8',
      lineAt(text, control),
    );
  }
  return text;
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
