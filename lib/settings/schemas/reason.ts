import { isScalar } from '../conversions.js';
import type { SchemaIssue } from './standard-schema.js';

const hidden = '[hidden]';
const word = /[\p{L}\p{N}]+/gu;
// A shorter text turns up by chance inside other words.
const tellingLength = 4;

/** What could be quoted in a schema's message. */
export interface Quotable {
  /** The values that the issue is about. */
  readonly own: readonly unknown[];
  /** Every value that the schema was given, since a check of one field may quote another. */
  readonly all: readonly unknown[];
  /** The schema as text. Its words, such as an enum's options, are no secret. */
  readonly schemaText: string;
}

/** An issue's message without the values, whether it quotes them whole, in part, escaped or in another case. */
export function reasonOf({ message, received }: SchemaIssue, { own, all, schemaText }: Quotable): string {
  let reason = String(message);
  // This also covers a value that the schema has transformed beyond recognition.
  if (typeof received === 'string')
    reason = reason.replace(new RegExp(`(?<=received )${escaped(received)}`, 'gi'), '\0');

  const ownTexts = textsOf(own);
  const others = textsOf(all).filter((text) => text.length >= tellingLength && !schemaText.includes(text));
  for (const text of [...ownTexts, ...others].sort((first, second) => second.length - first.length)) {
    // Only a value that the message can hold is made into a pattern, which has a limit to its size.
    if (text.length > reason.length) continue;
    const pattern =
      text.length < tellingLength ? `(?<![\\p{L}\\p{N}])${escaped(text)}(?![\\p{L}\\p{N}])` : escaped(text);
    reason = reason.replace(new RegExp(pattern, 'giu'), '\0');
  }

  const whole = ownTexts.join('\n').toLowerCase();
  const isPartOfValue = (part: string): boolean =>
    part.length >= tellingLength && whole.includes(part.toLowerCase()) && !schemaText.includes(part);
  return reason.replace(word, (part) => (isPartOfValue(part) ? '\0' : part)).replaceAll('\0', hidden);
}

function textsOf(values: readonly unknown[]): string[] {
  const texts = values.flat().flatMap((value) => (isScalar(value) ? String(value).trim() : []));
  return [...new Set(texts.flatMap((text) => [text, JSON.stringify(text).slice(1, -1)]))].filter(Boolean);
}

function escaped(text: string): string {
  return text.replace(/[$()*+./?[\\\]^{|}]/g, '\\$&');
}
