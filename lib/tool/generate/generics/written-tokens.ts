// A token written by hand does not say which generic type it closes. So no open decorator wraps what is registered as
// it, and no array of `Handler<any>` holds that.
import type { Readers } from '../constructors/readers.js';
import { isOpen } from '../constructors/type-names.js';
import { orNothing, type Report } from '../errors.js';
import { outlineOf } from '../project/outline.js';
import type { Sighting } from './facts.js';

/** It is an error where the token stands for the type itself, and an open token is in use. Otherwise it may be meant. */
export function reportWrittenTokens(readers: Readers, sightings: readonly Sighting[], report: Report): void {
  const { project, types, names, services } = readers;
  const opened = new Set(sightings.flatMap((each) => each.opened));
  const matched = new Set(
    sightings.flatMap((each) =>
      each.types.flatMap((type) => (type.head && isOpen(type) ? each.readers.names.symbolNamed(type.head) : [])),
    ),
  );
  for (const { name } of project.files.flatMap((file) => outlineOf(project.syntax, file).variables)) {
    const token = project.symbolAt(name);
    const carried = token && services.typeCarriedBy(token);
    const [mention] = (carried && orNothing(() => names.mentionsOf(types.unfold(carried)))) ?? [];
    if (!mention || !matched.has(mention.symbol)) continue;
    const isError = opened.has(mention.symbol) && services.writtenInUse.has(token!);
    const message =
      `${name.text} is a token written by hand, so whatever applies to every ${project.nameOf(mention.symbol)} passes it over.\n` +
      'Delete it, and import the token of its type from the tokens file.';
    report[isError ? 'errors' : 'notes'].push(project.findingAt(name, message));
  }
}
