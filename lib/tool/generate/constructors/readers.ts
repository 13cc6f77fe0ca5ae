import type { Referrer } from '../output/references.js';
import type { Project } from '../project/project.js';
import type { Origins } from '../tokens/identity.js';
import { Classes } from './classes.js';
import { Dependencies } from './dependencies.js';
import { Factories } from './factories.js';
import { Parameters } from './parameters.js';
import { Services } from './services.js';
import { TypeNames } from './type-names.js';
import { WrittenTypes } from './written-types.js';

/** What turns a project's types into code. Each part builds on those before it. */
export interface Readers {
  readonly project: Project;
  readonly types: WrittenTypes;
  readonly names: TypeNames;
  readonly services: Services;
  readonly dependencies: Dependencies;
  readonly classes: Classes;
  readonly factories: Factories;
}

/** @param requested The names that the project imports from the tokens file. */
export function readersOf(
  project: Project,
  origins: Origins,
  references: Referrer,
  requested: ReadonlySet<string>,
): Readers {
  const types = new WrittenTypes(project);
  const names = new TypeNames(project, types, origins, references);
  const services = new Services(project, types, names, references, requested);
  const dependencies = new Dependencies(project, types, names, services);
  const parameters = new Parameters(project, types, names, dependencies);
  const classes = new Classes(project, types, references, services, parameters);
  const factories = new Factories(project, origins, references, parameters);
  return { project, types, names, services, dependencies, classes, factories };
}
