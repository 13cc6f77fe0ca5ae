import { inversifyKey, parameterTagsKey, propertyTagsKey, type Tag } from '../protocol/class-metadata.js';
import { nameOf } from '../util/names.js';
import { emittedTypesOf, ownMetadataOf, saysAnything } from '../util/reflect-metadata.js';
import { type Callable, lineageOf } from '../util/values.js';
import { invalidRegistration } from '../services/errors.js';

interface InversifyMetadata {
  readonly constructorArguments?: ({ readonly isFromTypescriptParamType?: boolean } | undefined)[];
}

/**
 * Inversify's decorators say things that types alone do not, so ignoring them would miswire the class silently.
 *
 * @param chain The class, and the bases that it leaves its constructor to.
 * @param usesParameters False if a written list outranks the decorators of the parameters.
 * @param properties Those that the registration sets itself.
 */
export function refuseUnreadDecorators(
  chain: Callable[],
  usesParameters: boolean,
  properties: ReadonlyMap<PropertyKey, unknown> | undefined,
): void {
  let usesTags = usesParameters;

  function saysMoreThanTypes(Class: Callable): unknown {
    // From Inversify 7 on, a subclass with its own constructor inherits nothing.
    const isInChain = chain.includes(Class);
    const { constructorArguments, ...rest } =
      (isInChain && ownMetadataOf<InversifyMetadata>(inversifyKey, Class)) || {};
    // In Inversify 5 and 6 it inherits properties, hooks, and the parameters of the nearest class that decorates any.
    const tags = usesTags && ownMetadataOf<Record<string, Tag[]>>(parameterTagsKey, Class);
    usesTags &&= !tags;
    try {
      return (
        saysAnything(rest) ||
        (usesParameters && constructorArguments?.some((each) => each && !each.isFromTypescriptParamType)) ||
        Object.entries(tags || {}).some(
          ([position, each]) =>
            (isInChain || +position < chain.at(-1)!.length) &&
            each.some(({ key, value }) => key !== 'inject' || value !== emittedTypesOf(chain)?.[+position]),
        ) ||
        Reflect.ownKeys(ownMetadataOf(propertyTagsKey, Class) ?? {}).some((name) => !properties?.has(name)) ||
        ownMetadataOf<Tag>('post_construct', Class)?.value ||
        (ownMetadataOf<Tag>('pre_destroy', Class)?.value ?? 'dispose') !== 'dispose'
      );
    } catch {
      // The metadata has a shape that we do not know. The module can say what is wrong with it.
      return true;
    }
  }

  const Decorated = lineageOf(chain[0]).find(saysMoreThanTypes);
  if (Decorated) {
    throw invalidRegistration(
      `${nameOf(Decorated)} has Inversify decorators.\nRegister InversifyModule, from tenon-di/inversify, to read them.`,
    );
  }
}
