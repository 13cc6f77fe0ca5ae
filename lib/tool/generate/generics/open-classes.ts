// A generic class is closed through what it implements: `Sql<T> implements Repository<T>` makes T the first argument.
import type ts from 'typescript';
import { extendedBy, implementedBy } from '../constructors/lineage.js';
import type { Readers } from '../constructors/readers.js';
import { applied, isOpen, partsOf } from '../constructors/type-names.js';
import { noBindings, type Mention } from '../constructors/written-types.js';
import { orNothing, Unwirable, type Report } from '../errors.js';
import type { Pattern, TypeName } from '../output/code.js';
import type { Use } from '../registrations/registrations.js';
import { typeBehindOpenToken } from '../project/open-tokens.js';
import { lastNameIn } from '../project/outline.js';
import { identityOf } from '../tokens/identity.js';

/** A generic type that a class is: the pattern of it, or why there can be none. */
interface Reading {
  readonly symbol: ts.Symbol;
  readonly node: ts.Node;
  readonly result: Pattern | Unwirable;
}

/** The patterns by which the container may close the class. It reports those that a registration needs in vain. */
export function patternsOf(readers: Readers, symbol: ts.Symbol, uses: readonly Use[], report: Report): Pattern[] {
  const { project, types } = readers;
  const name = project.nameOf(symbol);
  const isGeneric = types.typeParameterNodesOf(symbol).length > 0;
  const readings = isGeneric ? readingsOf(readers, symbol) : [];
  for (const use of uses.filter(({ list }) => list === 'none')) {
    for (const node of use.services) {
      const token = project.symbolAt(lastNameIn(project.syntax, node));
      const head = token && typeBehindOpenToken(project, token);
      if (!head && token) report.notes.push(...noteOnClosedNamesake(readers, token, node, readings));
      // A plain class can stand for every closed type, but it cannot take a different inner one for each.
      if (!head || (!isGeneric && use.method !== 'registerDecorator')) continue;
      const open = project.nameOf(head);
      const { result, node: place = node } = readings.find((each) => each.symbol === head) ?? {
        result: new Unwirable(
          `it does not implement ${open} with type parameters of its own`,
          `Declare it as in: class ${name}<T> implements ${open}<T>`,
        ),
      };
      if (result instanceof Unwirable) {
        const message = `${name} cannot be registered for every ${open}: ${result.message}.\n${result.mend}.`;
        report.errors.push(project.findingAt(project.owns(place) ? place : node, message));
      } else report.notes.push(...notesOnEmptyConstraints(readers, result, name, project.owns(place) ? place : node));
    }
  }
  return readings.flatMap(({ result }) => (result instanceof Unwirable ? [] : result));
}

/** Whether the class is registered for an open token, with no list. */
export function isOpened({ project }: Readers, uses: readonly Use[]): boolean {
  return uses
    .flatMap(({ list, services }) => (list === 'none' ? services : []))
    .map((node) => project.symbolAt(lastNameIn(project.syntax, node)))
    .some((token) => token && typeBehindOpenToken(project, token));
}

function readingsOf(readers: Readers, symbol: ts.Symbol): Reading[] {
  const { project, types, names, classes } = readers;
  const parameters = types.typeParameterNodesOf(symbol);
  const lineage = classes.shapeOf(symbol)?.lineage ?? [];
  const ownArguments = parameters.map((node) => ({
    type: project.checker.getTypeAtLocation(node),
    node: undefined,
    bindings: noBindings,
  }));
  const itself = { node: project.declarationOf(symbol)!, mentions: [{ symbol, typeArguments: ownArguments }] };
  const supertypes = [...implementedBy(project, lineage), ...extendedBy(project, lineage)].map((written) => ({
    node: written.node,
    mentions: orNothing(() => names.mentionsOf(types.unfold(written))) ?? [],
  }));
  return [itself, ...supertypes].flatMap(({ node, mentions: [mention] }) => {
    if (!mention || !types.isGeneric(mention.symbol) || names.isBuiltIn(mention.symbol)) return [];
    try {
      return {
        symbol: mention.symbol,
        node,
        result: names.withSlots(parameters, () => patternFor(readers, mention, parameters)),
      };
    } catch (error) {
      if (error instanceof Unwirable) return { symbol: mention.symbol, node, result: error };
      throw error;
    }
  });
}

function patternFor(readers: Readers, mention: Mention, parameters: readonly ts.TypeParameterDeclaration[]): Pattern {
  const { types, names } = readers;
  const { symbol, typeArguments, writtenArguments = typeArguments } = mention;
  const head = names.of({ symbol, typeArguments: [] });
  const parts = writtenArguments.map((each) => names.ofArgument(each));
  // Either would match only some closed types, though it reads as if it matched all.
  const narrowed = types.typeParameterNodesOf(symbol).find((_, at) => !parts[at] || parts[at].text === 'any');
  if (narrowed) {
    throw new Unwirable(
      `its clause leaves the argument ${narrowed.name.text} of ${head.text} to a default or to any`,
      `Give the class a type parameter for ${narrowed.name.text}, or name the one type that it is for`,
    );
  }
  const type = applied(head, parts);
  const unused = parameters.find((_, slot) => !partsOf(type).some((part) => part.slot === slot));
  if (unused) {
    throw new Unwirable(
      `its clause leaves out the type parameter ${unused.name.text}, so nothing says what that is`,
      `Use ${unused.name.text} among the arguments of ${head.text}, or remove it`,
    );
  }
  const constraints = parameters.map((parameter, slot) =>
    constraintsOf(
      readers,
      parameter,
      { ...mention, writtenArguments },
      parts.findIndex((part) => part.slot === slot),
    ),
  );
  return { kind: 'pattern', type, constraints };
}

/**
 * What the parameter demands beyond what the implemented type demands of its own argument.
 *
 * @param position Which argument of that type the parameter is, or -1.
 */
function constraintsOf(
  { project, types, names }: Readers,
  { constraint, name }: ts.TypeParameterDeclaration,
  implemented: Mention,
  position: number,
): TypeName[] {
  if (!constraint) return [];
  const { checker, syntax } = project;
  const imposedNode = types.typeParameterNodesOf(implemented.symbol)[position]?.constraint;
  const imposed = imposedNode && types.at(imposedNode, types.bindingsOf(implemented));
  const imposedName = imposed && orNothing(() => names.ofArgument(imposed));
  const nodes =
    constraint.kind === syntax.SyntaxKind.IntersectionType
      ? [...(constraint as ts.IntersectionTypeNode).types]
      : [constraint];
  return nodes.flatMap((node) => {
    const written = types.at(node, noBindings);
    if (project.isUnresolved(written.type, node)) types.unfold(written);
    if (written.type.flags & (syntax.TypeFlags.Any | syntax.TypeFlags.Unknown)) return [];
    if (imposed && checker.isTypeAssignableTo(imposed.type, written.type)) return [];
    const named = orNothing(() => names.ofArgument(written));
    if (named && imposedName && identityOf(named) === identityOf(imposedName)) return [];
    if (named && !isOpen(named) && names.argumentNamed(named)?.type) return named;
    throw new Unwirable(
      `the constraint ${name.text} extends ${node.getText().replace(/\s+/g, ' ')} cannot be judged`,
      'Make the constraint an exported type, with no type parameter in it',
    );
  });
}

function notesOnEmptyConstraints(
  { project, names }: Readers,
  { constraints = [] }: Pattern,
  className: string,
  node: ts.Node,
): Report['notes'] {
  return constraints.flat().flatMap((constraint) => {
    if (!project.isEmptyObjectType(names.argumentNamed(constraint)!.type!)) return [];
    const message =
      `${constraint.text} has no members, so every type fits it, and ${className} applies to all.\n` +
      `Give it a member that only the marked types have.`;
    return project.findingAt(node, message);
  });
}

/** A type whose parameters all have defaults can be written bare, so its bare name is the token of that closed type. */
function noteOnClosedNamesake(
  { project, types }: Readers,
  token: ts.Symbol,
  node: ts.Node,
  readings: readonly Reading[],
): Report['notes'] {
  const [, ...supertypes] = readings;
  const meant = supertypes.find(({ symbol }) => symbol !== token && project.nameOf(symbol) === token.name);
  if (!meant || meant.result instanceof Unwirable || !types.takes(meant.symbol, 0)) return [];
  const message =
    `${token.name} is the token of one closed type, since all of its type parameters have defaults.\n` +
    `For every closed type, import Open${token.name} from the tokens file.`;
  return [project.findingAt(node, message)];
}
