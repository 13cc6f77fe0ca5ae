// What a node takes from the call that builds it: values by name, its key and its host.
import { hasWrittenDefault } from '../../parameters/binding.js';
import { invalidRegistration, TenonError } from '../../services/errors.js';
import { unkeyed } from '../registering/definition.js';
import type { Component } from './component.js';
import { absent, bindingOf, type CallNeeds, type Link, type Node, type Site } from './graph.js';

export function callNeedsOf(node: Node): CallNeeds {
  return (node.call ??= { argumentNames: [] });
}

/** Links what only the call that builds the consumer can give. */
export function linkToCall(
  kind: 'name' | 'argument' | 'serviceKey' | 'host',
  name: string,
  site: Site,
  isOptional: boolean,
): Link {
  const { node } = site;
  if (!node) throw invalidRegistration(`${kind === 'name' ? 'parameter' : kind}() belongs in a list of dependencies.`);
  const mayBeAbsent = isOptional || defaultApplies(site);
  // A value at resolve finds such a parameter by its name.
  if (kind === 'name' && mayBeAbsent && site.role === 'parameter' && !site.field) return absent;
  const call = callNeedsOf(node);
  if (kind === 'name' || kind === 'argument') {
    call.argumentNames.push(name);
    if (!mayBeAbsent) call.requiredArgument ??= name;
    return { kind: 'argument', name, isOptional: mayBeAbsent };
  }
  if (kind === 'host') {
    call.usesHost = true;
    call.requiresHost ||= !isOptional;
  } else if (mayBeAbsent || mayHaveKey(node.component)) call.usesKey = true;
  else {
    const text = 'It has no key for serviceKey() to give.\nRegister it keyed(service, anyKey).';
    throw new TenonError('unresolved-parameter', text);
  }
  return { kind };
}

function mayHaveKey({ inner, definition }: Component): boolean {
  return !!inner || definition.exposures.some(({ key }) => key !== unkeyed);
}

export function defaultApplies({ node, role, place, via }: Site): boolean {
  return !!node && role === 'parameter' && !via.length && hasWrittenDefault(bindingOf(node)!, place as number);
}
