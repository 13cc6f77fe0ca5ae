import { MemberTable } from '../member-table.js';
import { metadataCopier } from '../member-metadata.js';
import { Composite } from './composite.js';
import { Layout } from './layout.js';
import type { Mixed } from './options.js';
import { checkParts } from './parts.js';

type Composed<Host, Parts> = Parts extends readonly [infer First, ...infer Rest]
  ? Composed<Mixed<Host, First>, Rest>
  : Host;

/**
 * Makes one object that has the members of all the given objects. Each method runs with its own object as `this`, and
 * `for…in` lists methods too. It throws a `mixin-conflict` if two of them have a method or accessor of the same name.
 */
export function compose<Host extends object, Parts extends object[]>(
  host: Host,
  ...parts: Parts
): Composed<Host, Parts> {
  const layout = new Layout(parts.map(() => ({ options: {} })));
  const allParts = checkParts([host, ...parts], layout, 'Rename one, or settle it with the options of withMixin.');
  const composite = new Composite(
    allParts,
    layout,
    new MemberTable({ name: '', key: undefined }, { services: [] }),
    [],
  );
  composite.listsMethods = true;
  metadataCopier()(composite);
  return composite.proxy as Composed<Host, Parts>;
}
