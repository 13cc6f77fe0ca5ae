// How the wiring file writes the types that it gives to `GenericsModule`. They need no export in the tokens file, so
// they stand in a table of their own.
import { isOpen, openTypeOf, wildcard } from '../constructors/type-names.js';
import { compareText } from '../paths.js';
import { identityOf } from '../tokens/identity.js';
import {
  freeName,
  fromTenon,
  identifierFrom,
  joined,
  patternsIn,
  type Code,
  type Pattern,
  type TypeName,
} from './code.js';

export const genericsEntry = 'tenon-di/generics';

export class Patterns {
  /** The name in the table, by identity. */
  readonly names = new Map<string, string>();

  /** @param code All that the file will hold. */
  constructor(code: Code) {
    const types = new Map<string, TypeName>();
    const note = (type: TypeName): Code => (types.set(identityOf(type), type), []);
    for (const { type, constraints } of patternsIn(code)) spell(type, constraints, note);
    const taken = new Set<string>();
    for (const [identity, type] of [...types].sort(([a], [b]) => compareText(a, b))) {
      const plain = type === wildcard ? 'Wildcard' : identifierFrom((isOpen(type) ? type.head! : type).name);
      const name = freeName(plain, (each) => taken.has(each));
      taken.add(name);
      this.names.set(identity, name);
    }
  }

  /** The code with each pattern spelt out, as in `generic(types.Mapper, typeArgument(0))`. */
  spelt(code: Code): Code {
    const refer = (type: TypeName): Code => [`types.${this.names.get(identityOf(type))}`];
    return code.flatMap((piece) =>
      typeof piece === 'object' && piece.kind === 'pattern' ? spell(piece.type, piece.constraints, refer) : [piece],
    );
  }
}

function spell(type: TypeName, constraints: Pattern['constraints'], refer: (type: TypeName) => Code): Code {
  const { slot, head, parts = [] } = type;
  const call = (name: string, args: Code[]): Code => [fromTenon(name, genericsEntry), '(', ...joined(args), ')'];
  if (slot !== undefined) return call('typeArgument', [[String(slot)], ...(constraints?.[slot] ?? []).map(refer)]);
  if (!head || !isOpen(type) || (parts.length === 1 && parts[0] === wildcard)) return refer(type);
  return call('generic', [refer(openTypeOf(head)), ...parts.map((part) => spell(part, constraints, refer))]);
}
