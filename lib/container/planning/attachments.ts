// Plans the mixins and interceptors of a node.
import { isFunction, isObject } from '../../util/values.js';
import { isRequired } from '../../interception/attribute.js';
import { guardedWrap, missingInterceptor } from '../../interception/guarding.js';
import type { Origin } from '../../interception/mixins/layout.js';
import { mixinProblems, planWrapper } from '../../interception/mixins/wrapper-plan.js';
import { isRelation } from '../../services/dependency.js';
import type { Constructor, Service } from '../../services/service.js';
import { classOf, servicesOf, titleOf, unkeyed, type Attachment, type Definition } from '../registering/definition.js';
import type { Component } from './component.js';
import {
  absent,
  edgesOf,
  homeOf,
  isEager,
  mapLink,
  reachedFrom,
  siteOf,
  targetOf,
  type Link,
  type Node,
} from './graph.js';
import type { Linker } from './linker.js';
import {
  addedMarksOf,
  classMarksOf,
  handlingOf,
  interceptorUsesOf,
  marksOn,
  markWatchOf,
  mayHaveMarks,
} from './marks.js';

/** Stands where a convention's mixin or interceptor is left out. */
export const leftOut: Link = { kind: 'constant', value: undefined };

// A hook that gives every class an interceptor or a mixin reaches those classes too, and must not make them loop.
export function mixinsOf({ definition, helpsAs }: Component): NonNullable<Definition['mixins']> {
  return (!helpsAs && definition.mixins?.filter(({ source }) => source !== definition.implementation)) || [];
}

function interceptorsOf({ definition, helpsAs }: Component): Attachment[] {
  const services = servicesOf(definition);
  // Under a key alone, the service is another registration's, which may well be the interceptor that is meant.
  const isKeyedOnly = definition.exposures.length > 0 && definition.exposures.every(({ key }) => key !== unkeyed);
  const isOther = ({ source, isConvention }: Attachment): boolean =>
    !services.includes(source as Service) || (isKeyedOnly && !isConvention);
  return (helpsAs !== 'interceptor' && definition.interceptors?.filter(isOther)) || [];
}

export function linkAttachments(linker: Linker, node: Node): void {
  const { plan, component } = node;
  const { definition, helpsAs } = component;
  if (!definition.mixins && !definition.interceptors && !mayHaveMarks(node)) return;

  const link = (
    role: 'mixin' | 'interceptor',
    { source, isConvention }: Attachment,
    list?: readonly unknown[],
  ): Link => {
    const site = { ...siteOf(plan, node, role), isConvention };
    if (!isFunction(source) || (!list && plan.catalog.isRegistered(source))) return linker.link(source, site);
    return linker.edgeTo(homeOf(plan, component).catalog.helper(role, source as unknown as Constructor, list), site);
  };
  const mixins = mixinsOf(component).map((each) => link('mixin', each, each.options.dependencies));

  const watch = markWatchOf(plan.catalog);
  const addedMarks = addedMarksOf(node, watch);
  const mixedIn = mixins.flatMap((each) => targetOf(each)?.component.definition ?? []);
  const mixinHolders = mixedIn.flatMap((each) => [classOf(each), ...plan.catalog.markedServicesOf(each)]);
  const ownMarks = [...addedMarks, ...classMarksOf(node, watch)];
  const shownMarks = [...ownMarks, ...mixinHolders.flatMap((holder) => marksOn(holder, watch.marks))];
  const uses = interceptorUsesOf(node, watch, interceptorsOf(component), shownMarks);
  if (!mixins.length && !uses.length && !ownMarks.length) return;

  node.extras = {
    ...node.extras,
    mixins,
    interceptors: uses.map((each) => link('interceptor', each)),
    guarding: { title: titleOf(definition), watch, uses, addedMarks, hasHost: helpsAs === 'mixin' },
  };
  linker.wrapped.push(node);
}

/**
 * A convention such as "intercept every registration" also reaches the interceptors, and what they depend on. Each is
 * left out wherever it would have to exist before itself. The interceptors and mixins are freed from each other first,
 * so that what one of them depends on still gets the others.
 */
export function breakConventionLoops(nodes: readonly Node[]): void {
  const attached = new Set(
    nodes.flatMap((node) => edgesOf(node).flatMap(([to, { isConvention }]) => (isConvention ? to : []))),
  );
  for (const candidates of [nodes.filter((node) => attached.has(node)), nodes]) {
    const beneath = new Map([...attached].map((each) => [each, new Set(reachedFrom(each, isEager))]));
    for (const node of candidates) {
      const edges = edgesOf(node);
      const looping = edges.filter(([to, edge]) => edge.isConvention && beneath.get(to)!.has(node));
      if (!looping.length) continue;
      const kept = edges.filter((each) => !looping.includes(each));
      node.needs = kept.map(([to]) => to);
      node.edges = kept.map(([, edge]) => edge);
      // What the registration asks for by itself keeps its edge, and so is reported as a cycle.
      const without = (link: Link): Link =>
        mapLink(link, (part) => looping.some(([to]) => to === targetOf(part)) && leftOut);
      const { mixins, interceptors } = node.extras!;
      node.extras = { ...node.extras, mixins: mixins!.map(without), interceptors: interceptors!.map(without) };
    }
  }
}

export function planWrapperOf(linker: Linker, node: Node): void {
  const { component } = node;
  const { definition } = component;
  const mixins = mixinsOf(component).map(({ source, options }, position) => {
    const target = targetOf(node.extras!.mixins![position]!);
    const Class = target && classOf(target.component.definition);
    return { mixin: source, options, Class, origin: target && originOf(target) };
  });
  try {
    for (const error of mixinProblems(classOf(definition), mixins)) linker.reportThrown(node, error);
    component.wrapper ??= planWrapper({
      name: titleOf(definition),
      implementation: definition.implementation,
      services: node.plan.catalog.markedServicesOf(definition),
      classInterception: !!definition.classInterception,
      isScoped: component.lifetime === 'scoped',
      attributes: definition.attributes,
      origin: originOf(node),
      mixins,
    });
    node.extras!.wrap = guardedWrap(node.extras!.guarding!, component.wrapper.wrap);
    reportUnguarded(linker, node);
  } catch (error) {
    linker.reportThrown(node, error);
  }
}

/** A class that is constructed from classes and primitives alone cannot have been injected with a function. */
function originOf({ component: { definition }, args }: Node): Origin {
  const isNoFunction = (link: Link): unknown =>
    link.kind === 'constant'
      ? link.value !== undefined && !isObject(link.value)
      : targetOf(link)?.component.definition.implementation;
  const { implementation, properties, hooks, defaults } = definition;
  if (!implementation) return undefined;
  return !properties && !hooks && !defaults?.initialize && args.every(isNoFunction) ? 'self-contained' : 'constructed';
}

/** It comes after the loops are broken, since that may take an interceptor away. */
function reportUnguarded(linker: Linker, node: Node): void {
  const { title, watch, uses, addedMarks } = node.extras!.guarding!;
  // An interceptor that is not registered has been reported, and is the cause.
  if (uses.some(({ source }, position) => node.extras!.interceptors![position] === absent && !isRelation(source)))
    return;
  // A registered mixin can be resolved alone, and so answers for itself.
  const helpers = node.needs.filter(({ component }) => component.helpsAs === 'mixin');
  const isUnguarded = (holder: Node, mark: object): boolean => {
    const handling = handlingOf(holder, mark);
    return !handling.has(true) && !handling.has('unknown');
  };
  const mixinMarks = helpers.flatMap((helper) =>
    marksOn(classOf(helper.component.definition), watch.marks).filter((mark) => isUnguarded(helper, mark)),
  );
  for (const mark of new Set([...addedMarks, ...classMarksOf(node, watch), ...mixinMarks])) {
    if (isRequired(mark) && isUnguarded(node, mark)) linker.reportThrown(node, missingInterceptor(title, mark));
  }
}
