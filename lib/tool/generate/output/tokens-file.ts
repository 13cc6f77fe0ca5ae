// The text of tenon.tokens.ts. It imports only types, so that any file may import it.
import { compareText } from '../paths.js';
import { openTokenType } from '../project/open-tokens.js';
import { CodeWriter, lineWidth, type FileStyle } from './code-writer.js';
import { fromTenon, joined, listOf, stringLiteral, type Code, type GeneratedToken, type TypeName } from './code.js';

/** Only a file with open generics exports this type, so it also tells other packages that they must give their facts. */
export const constraintsAlias = 'TenonConstraints';

/** @param constraints It is `undefined` where the project has no open generics. */
export function renderTokens(
  tokensByName: ReadonlyMap<string, GeneratedToken>,
  constraints: readonly TypeName[] | undefined,
  style: FileStyle,
): string {
  const tokens = [...tokensByName].sort(([a], [b]) => compareText(a, b));
  if (!tokens.length && !constraints) return `${style.header}\nexport {};\n`;
  const [tokenType, symbol]: [Code, Code] = [[fromTenon('Token')], [{ kind: 'global', name: 'Symbol' }]];
  const hasOpenToken = tokens.some(([, { typeParameters }]) => typeParameters);
  const constraintList = constraints && listOf(constraints.map(({ code }) => code));
  const code = [
    ...(tokens.length ? [...tokenType, ...symbol] : []),
    ...tokens.flatMap(([, token]) => aliasOf(token)),
    ...(constraintList ?? []),
  ];
  const ownNames = constraints ? [openTokenType, constraintsAlias] : [];
  const writer = new CodeWriter({ ...style, code, declared: new Set([...tokensByName.keys(), ...ownNames]) });
  const declarations = tokens.map(([name, token]) => {
    const { identity, typeParameters } = token;
    const type = typeParameters
      ? `${openTokenType}<${name}<${typeParameters.map(() => 'any').join(', ')}>>`
      : `${writer.text(tokenType)}<${name}>`;
    const start = `export const ${name}: ${type} = ${writer.text(symbol)}.for(`;
    const key = writer.text(stringLiteral(identity));
    const line = `${start}${key});`;
    return `export type ${name}${writer.text(aliasOf(token))};\n${line.length <= lineWidth ? line : `${start}\n  ${key},\n);`}`;
  });
  if (hasOpenToken) {
    declarations.push(
      `/** It stands for every closed type of a generic one. */\ntype ${openTokenType}<T> = ${writer.text(tokenType)}<T>;`,
    );
  }
  if (constraintList) {
    const comment = '/** A package that imports this one judges its type arguments by these. */';
    declarations.push(`${comment}\nexport type ${constraintsAlias} = ${writer.text(constraintList)};`);
  }
  return `${[[style.header, ...writer.imports(() => true)].join('\n'), ...declarations].join('\n\n')}\n`;
}

/** What follows the name in the token's type alias. */
function aliasOf({ type, typeParameters }: GeneratedToken): Code {
  if (!typeParameters) return [' = ', ...type.code];
  const names = typeParameters.map(({ name }) => name).join(', ');
  return ['<', ...joined(typeParameters.map(({ code }) => code)), '> = ', ...type.head!.code, `<${names}>`];
}
