import type ts from 'typescript';
import { relativePath } from '../paths.js';
import type { Project } from '../project/project.js';

const specFile = /\.(spec|test)\.[cm]?[jt]sx?$/;
const testFolder = /(^|\/)(tests?|specs?|e2e|__tests__|__mocks__)\//;
/** Further down, a folder such as src/specs may just as well be a part of the application. */
const certainTestFolder = /^(tests?|specs?|e2e)\/|(^|\/)__(tests|mocks)__\//;

/**
 * The files whose classes are left out: the application must not import a fake, and nothing may import a spec, which
 * would run it.
 *
 * @param folder Where the generated files go. In a folder of tests they may import the fakes.
 */
export function testFilesOf(project: Project, folder: string): Set<ts.SourceFile> {
  const pathOf = ({ fileName }: ts.SourceFile): string => relativePath(project.folder, fileName);
  const suspects = new Set(
    project.files.filter((file) => specFile.test(file.fileName) || testFolder.test(pathOf(file))),
  );
  const application = project.filesRunBy(project.files.filter((file) => !suspects.has(file)));
  const tests = [...suspects].filter((file) => !application.has(file) || certainTestFolder.test(pathOf(file)));
  const servesTests = testFolder.test(`${relativePath(project.folder, folder)}/`);
  return new Set(servesTests ? tests.filter((file) => specFile.test(pathOf(file))) : tests);
}
