import { type ClassExpression, type ClassDeclaration, parse, type Pattern, type Program } from 'acorn';
import { simple } from 'acorn-walk';

/** A class as acorn sees it. `parameters` is `undefined` if it has no constructor of its own. */
export interface ParsedClass {
  readonly source: string;
  readonly parameters: readonly string[] | undefined;
}

/** A parameter in short: its name or `{}` for none, then `?` if it has a default. */
export function shorthand(name: string | undefined, hasDefault: boolean): string {
  return `${name ?? '{}'}${hasDefault ? '?' : ''}`;
}

/** Every class in a program, inner ones first. */
export function classesIn(program: string): ParsedClass[] {
  const classes: ParsedClass[] = [];
  simple(parseEitherWay(program), {
    Class: (node) =>
      classes.push({ source: program.slice(node.start, node.end), parameters: parametersOf(node as never) }),
  });
  return classes;
}

function parseEitherWay(program: string): Program {
  try {
    return parse(program, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch {
    return parse(program, { ecmaVersion: 'latest', allowReturnOutsideFunction: true });
  }
}

function parametersOf(node: ClassExpression | ClassDeclaration): string[] | undefined {
  for (const member of node.body.body) {
    if (member.type !== 'MethodDefinition' || member.kind !== 'constructor') continue;
    return member.value.params.filter(({ type }) => type !== 'RestElement').map(describeParameter);
  }
  return undefined;
}

function describeParameter(parameter: Pattern): string {
  const target = parameter.type === 'AssignmentPattern' ? parameter.left : parameter;
  return shorthand(target.type === 'Identifier' ? target.name : undefined, target !== parameter);
}
