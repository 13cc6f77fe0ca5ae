/** What to print on standard output and standard error, and how to exit. */
export interface Outcome {
  readonly status: number;
  readonly output?: string;
  readonly errors?: string;
}

export function count(number: number, noun: string, plural = `${noun}s`): string {
  return `${number} ${number === 1 ? noun : plural}`;
}
