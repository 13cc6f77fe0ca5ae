// Wiring that is written as the types say, though the classes suggest that something else was meant.
import type ts from 'typescript';
import { implementedBy } from '../constructors/lineage.js';
import { declarationOfSignature } from '../constructors/parameters.js';
import type { Readers } from '../constructors/readers.js';
import { orNothing, Unwirable, type Finding } from '../errors.js';
import type { Entry } from '../output/wiring-file.js';
import { lastNameIn, writtenNameOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import type { Registrations } from '../registrations/registrations.js';

/** `asImplementedInterfaces()` passes over a private interface, but one that only a type argument hides is meant. */
export function notesOnLeftOutInterfaces(
  readers: Readers,
  registrations: Registrations,
  entries: readonly Entry[],
): Finding[] {
  const { project, types, names, services, classes } = readers;
  const exposed = new Set(entries.filter(({ interfaces }) => interfaces.length).map(({ symbol }) => symbol));
  return [...registrations.classes.values()].flatMap(({ symbol, call, needsInterfaces }) => {
    const clauses = needsInterfaces ? implementedBy(project, classes.shapeOf(symbol)?.lineage ?? []) : [];
    const isAlone = !exposed.has(symbol) && registrations.uses.get(symbol)?.some(({ method }) => method === 'register');
    return clauses.flatMap((written) => {
      try {
        services.of(types.unfold(written));
        return [];
      } catch (error) {
        if (!(error instanceof Unwirable)) throw error;
        if (error.isUnresolved) return [];
        const [mention] = names.mentionsOf(types.unfold(written));
        const isPublic = mention && orNothing(() => names.of({ symbol: mention.symbol, typeArguments: [] }));
        if (!isPublic && !isAlone) return [];
        const message =
          `asImplementedInterfaces() does not expose ${project.nameOf(symbol)} as ${oneLine(written.node)}: ` +
          `${error.message}.\n${error.mend}.`;
        return project.findingAt(project.owns(written.node) ? written.node : call, message);
      }
    });
  });
}

/** Tenon reads no decorators but Inversify's, so `@inject('replica') db: Db` would get the usual `Db`. */
export function notesOnForeignDecorators({ project, classes }: Readers, registrations: Registrations): Finding[] {
  const { syntax } = project;
  const readsInversify = project.imports.some(({ specifier }) => specifier === 'tenon-di/inversify');
  const foreignCallsOn = (node: ts.Node): ts.CallExpression[] =>
    [...((node as ts.ParameterDeclaration).modifiers ?? [])]
      .filter(syntax.isDecorator)
      .map(({ expression }) => expression)
      .filter(syntax.isCallExpression)
      .filter(({ expression }) => !isRead(project, expression, readsInversify));
  return [...registrations.uses].flatMap(([symbol, uses]) => {
    const shape = classes.shapeOf(symbol);
    const unlisted = uses.filter(({ list }) => list === 'none');
    if (!shape || !unlisted.length) return [];
    const isGiven = (name: string): boolean => unlisted.every(({ given }) => given.includes(name));
    const parameters = [...(declarationOfSignature(project, shape.signatures[0]!)?.parameters ?? [])];
    const properties = shape.lineage
      .flatMap(({ declaration }) => [...declaration.members])
      .filter(({ kind }) => kind === syntax.SyntaxKind.PropertyDeclaration) as ts.PropertyDeclaration[];
    return [...parameters, ...properties].flatMap((member) => {
      const name = writtenNameOf(syntax, member);
      const isParameter = syntax.isParameter(member);
      const type = member.type ? oneLine(member.type) : 'Service';
      const call = foreignCallsOn(member).find((each) =>
        isParameter
          ? each.arguments.length > 0 && !namesOnly(project, each, type)
          : /^inject/i.test(lastNameIn(syntax, each.expression).getText()),
      );
      if (!call || !name || isGiven(name) || !project.owns(member)) return [];
      const [key] = call.arguments;
      const dependency = !key || namesOnly(project, call, type) ? type : `keyed(${type}, ${oneLine(key)})`;
      const message =
        `Tenon does not read @${oneLine(call)}, so "${name}" of ${project.nameOf(symbol)} ` +
        `${isParameter ? 'is wired by its type alone' : 'is never set'}.\n` +
        `Add to its registration: .with${isParameter ? 'Parameter' : 'Property'}('${name}', ${dependency})` +
        (isParameter ? ', or remove the decorator.' : '');
      return project.findingAt(member, message);
    });
  });
}

/** Beside `InversifyModule`, a decorator of the project's own most likely wraps one of Inversify's. */
function isRead(project: Project, callee: ts.Node, readsInversify: boolean): boolean {
  const symbol = project.symbolAt(lastNameIn(project.syntax, callee));
  const declaration = symbol && project.declarationOf(symbol);
  if (!declaration) return false;
  if (project.owns(declaration)) return readsInversify;
  return /^(tenon-di$|inversify$|@inversifyjs\/)/.test(project.packages.of(declaration.getSourceFile().fileName).name);
}

/** `@inject(Db) db: Db` and `@inject('Db') db: Db` say no more than the type does. */
function namesOnly({ syntax }: Project, { arguments: [first, ...others] }: ts.CallExpression, type: string): boolean {
  if (!first || others.length) return false;
  return (
    (syntax.isStringLiteral(first) ? first.text : lastNameIn(syntax, first).getText()) === type.replace(/\[]$/, '')
  );
}

function oneLine(node: ts.Node): string {
  return node.getText().replace(/\s+/g, ' ');
}
