import { TenonError } from '../../entries/index.js';

/** Makes the error for a fault in one file. Neither text may quote the file, whose lines hold secrets. */
export type Refusal = (fault: string, remedy: string, line?: number) => TenonError;

export function refusalFor(path: string): Refusal {
  return (fault, remedy, line) =>
    new TenonError(
      'invalid-setting',
      `Cannot read the settings file ${path}${line ? `, line ${line}` : ''}: ${fault}.\n${remedy}.`,
    );
}

/** The line, counted from 1, that holds the character at `offset`. */
export function lineAt(text: string, offset: number): number {
  return text.slice(0, offset).split(/\r{0,2}\n|\r/).length;
}
