/**
 * The file that gives `require` the same copy of an entry as `import`, where it can load an ES module. It goes through
 * `module.require`, because the `require` that Node 20 gives to a .cts file under tsx crashes on an ES module.
 */
export function requireEntryOf(name) {
  return { path: `dist/require/${name}.cjs`, text: `module.exports = module.require('../${name}.js');\n` };
}
