import { watch, type FSWatcher } from 'node:fs';
import { posix } from 'node:path';
import type { Generator } from './generator.js';
import { isGeneratedPath, type GeneratedFile } from './output/files.js';
import { codeExtension, foldersBelow, isFile, isFolder, isInside, pathIn, textOnDisk } from './paths.js';

/** An editor saves in several steps, and a checkout changes many files. One run serves them all. */
const quietMilliseconds = 25;

/**
 * Calls `run` now, and again whenever the project changes, until the process ends.
 *
 * @param run Gives the generated files as it left them.
 */
export function watchProject(generator: Generator, run: (hasSameFiles: boolean) => readonly GeneratedFile[]): void {
  // Each folder has its own watcher, since a recursive one would also take in all of node_modules.
  const watchers = new Map<string, FSWatcher>();
  const changed = new Set<string>();
  let generated: readonly GeneratedFile[] = [];
  let timer: NodeJS.Timeout | undefined;

  function watchFolder(folder: string): void {
    if (watchers.has(folder) || !isFolder(folder)) return;
    const watcher = watch(folder, (_event, name) => {
      changed.add(pathIn(folder, name ?? ''));
      clearTimeout(timer);
      timer = setTimeout(react, quietMilliseconds);
    });
    // On Windows, deleting a watched folder is an error.
    watchers.set(
      folder,
      watcher.on('error', () => unwatch(folder)),
    );
  }

  function unwatch(folder: string): void {
    watchers.get(folder)?.close();
    watchers.delete(folder);
  }

  /** Beside `tsc --watch`, each edit would otherwise be followed by a second run, and a slow one. */
  function isCompiled(path: string): boolean {
    const { outputFolder } = generator;
    const isOutput = /\.(d\.[cm]?ts|[cm]?jsx?)$/.test(path) && !generator.sourceFiles.has(path);
    return isOutput && !!outputFolder && isInside(outputFolder, path);
  }

  function matters(path: string): boolean {
    if (isCompiled(path)) return false;
    if (isGeneratedPath(path)) return !generated.some((file) => file.path === path && file.text === textOnDisk(path));
    if (posix.basename(path).startsWith('.')) return false;
    return codeExtension.test(path) || path.endsWith('.json') || watchers.has(path) || isFolder(path);
  }

  function react(): void {
    const paths = [...changed].filter(matters);
    changed.clear();
    if (paths.length) rerun(paths.every((path) => generator.sourceFiles.has(path) && isFile(path)));
  }

  function rerun(hasSameFiles: boolean): void {
    // Watching starts before reading, so that no change falls between the two. A folder that was deleted and made
    // again needs a new watcher, and the old ones close last for the same reason.
    if (!hasSameFiles) {
      const old = [...watchers.values()];
      watchers.clear();
      foldersBelow(posix.dirname(generator.configPath)).forEach(watchFolder);
      for (const watcher of old) watcher.close();
    }
    generated = run(hasSameFiles);
    for (const path of [...generator.sourceFiles, ...generated.map((file) => file.path)])
      watchFolder(posix.dirname(path));
  }

  rerun(false);
}
