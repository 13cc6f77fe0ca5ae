// 2,000 services in 40 modules. Nearly all need the one Logger, and the Router needs 200 controllers.
import { all, ContainerBuilder } from 'tenon-di';

const areas = ['Billing', 'Catalog', 'Customer', 'Delivery', 'Identity', 'Order', 'Pricing', 'Returns'];
const topics = ['Admin', 'Export', 'History', 'Import', 'Search'];
const layers = ['Controller', 'Workflow', 'Policy', 'Service', 'Validator', 'Mapper', 'Query', 'Cache', 'Repository'];

const builder = new ContainerBuilder();
builder
  .register(class Logger {})
  .as('Log')
  .singleton();
builder
  .register(class Database {})
  .as('Db')
  .singleton();
builder.register(
  class Router {
    constructor(controllers) {}
  },
  [all('Endpoint')],
);
let count = 3;

function register(builder, name, needs) {
  const Class = class {
    constructor(log, next, fallback) {}
  };
  count++;
  return builder.register(Object.defineProperty(Class, 'name', { value: name }), needs).as(name);
}

for (const module of areas.flatMap((area) => topics.map((topic) => area + topic))) {
  const load = (builder) => {
    for (let feature = 1; feature <= 5; feature++) {
      const nameAt = (position) => (layers[position] ? `${module}${layers[position]}${feature}` : 'Db');
      layers.forEach((layer, position) => {
        const registration = register(builder, nameAt(position), ['Log', nameAt(position + 1), nameAt(position + 3)]);
        if (layer === 'Controller') registration.as('Endpoint');
        if (layer === 'Repository') registration.scoped();
      });
    }
  };
  builder.registerModule(Object.defineProperty(load, 'name', { value: module }));
}
while (count < 2000) register(builder, `Job${count}`, ['Log', 'Db', 'Db']);

export default builder;
