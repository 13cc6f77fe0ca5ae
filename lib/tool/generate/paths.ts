// The compiler spells paths with forward slashes on every system, and so does the generator.
import { readdirSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { posix, relative, resolve, sep } from 'node:path';

export function absolutePath(...parts: string[]): string {
  return resolve(...parts).replaceAll(sep, '/');
}

/** Unlike `posix.join`, this keeps the two slashes that begin a Windows network path. */
export function pathIn(folder: string, ...names: string[]): string {
  return (folder.startsWith('//') ? '/' : '') + posix.join(folder, ...names);
}

export function relativePath(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/');
}

/** Whether an import's specifier is a path from the importing file, as opposed to a package or an alias. */
export function isRelative(specifier: string): boolean {
  return /^\.\.?(\/|$)/.test(specifier);
}

/** The compiler follows symbolic links, so our paths must too. The folder need not exist yet. */
export function realPathOf(folder: string): string {
  const existing = foldersUpFrom(absolutePath(folder)).find(isFolder)!;
  return absolutePath(realpathSync(existing), relativePath(existing, folder));
}

export function isInside(folder: string, path: string): boolean {
  return path.startsWith(folder.endsWith('/') ? folder : `${folder}/`);
}

/** The folder itself, then each one above it. */
export function foldersUpFrom(folder: string): string[] {
  const parent = absolutePath(folder, '..');
  return parent === folder ? [folder] : [folder, ...foldersUpFrom(parent)];
}

/** The nearest file of this name in the folder or above it. */
export function findUp(folder: string, name: string): string | undefined {
  return foldersUpFrom(absolutePath(folder))
    .map((each) => pathIn(each, name))
    .find(isFile);
}

/** The folder and those below it, apart from hidden ones, node_modules, and those that `enters` refuses. */
export function foldersBelow(folder: string, enters: (folder: string) => boolean = () => true): string[] {
  const folders = [folder];
  for (const parent of folders) {
    try {
      for (const item of readdirSync(parent, { withFileTypes: true })) {
        const path = pathIn(parent, item.name);
        if (item.isDirectory() && !/^(\.|node_modules$)/.test(item.name) && enters(path)) folders.push(path);
      }
    } catch {
      // A folder that cannot be read, or has just been deleted, holds nothing for us.
    }
  }
  return folders;
}

export function isFile(path: string): boolean {
  return kindOf(path) === 'file';
}

export function isFolder(path: string): boolean {
  return kindOf(path) === 'folder';
}

export function textOnDisk(path: string): string | undefined {
  return isFile(path) ? readFileSync(path, 'utf8') : undefined;
}

function kindOf(path: string): 'file' | 'folder' | undefined {
  try {
    const stats = statSync(path, { throwIfNoEntry: false });
    return stats && (stats.isDirectory() ? 'folder' : 'file');
  } catch {
    return undefined;
  }
}

/** The ending of a source, declaration or JavaScript file. It captures the `m` or `c` that fixes a module format. */
export const codeExtension = /(?:\.d)?\.([cm]?)[jt]sx?$/;

export function isDeclarationPath(path: string): boolean {
  return /\.d\.[cm]?ts$/.test(path);
}

/** Orders by code unit, so that the output does not depend on the machine's locale. */
export function compareText(first: string, second: string): number {
  return first < second ? -1 : first > second ? 1 : 0;
}

/** Puts what the `*` of one pattern matches in the text into another; `undefined` if the text does not match. */
export function substituteStar(text: string, from: string, to: string): string | undefined {
  const [start = '', end] = from.split('*');
  if (end === undefined || !text.startsWith(start) || !text.slice(start.length).endsWith(end)) return undefined;
  return to.split('*').join(text.slice(start.length, text.length - end.length));
}
