// What a CommonJS file made must fit an ES module's types. Two copies of the types would brand them differently.
import type { ContainerBuilder, Lazy, Relationship } from 'tenon-di';
import { builder, lazyClock } from './mixed-required.cjs';

export const sameBuilder: ContainerBuilder = builder;
export const sameRelationship: Relationship<Lazy<Date>> = lazyClock;
