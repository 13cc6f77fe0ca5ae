// Every run of the specs loads this file. A slip that a spec logs is a mistake in that spec or a false alarm, so it
// makes the spec fail. A spec that means it calls `suppressWarning`, or reads the log with `warnedBy`.
const { warn } = console;

console.warn = (...args) => {
  if (/^Tenon found \d+ slip/.test(String(args[0]))) throw new Error(`This spec logs a slip. ${args[0]}`);
  warn(...args);
};
