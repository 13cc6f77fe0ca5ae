import type ts from 'typescript';
import type { Finding } from '../errors.js';
import { relativePath } from '../paths.js';
import { outlineOf, writtenNameOf } from '../project/outline.js';
import type { Project } from '../project/project.js';
import { ClassValues } from './class-values.js';

/** What the project's registrations ask of one class. */
export interface RegisteredClass {
  readonly symbol: ts.Symbol;
  /** The first call that names it. */
  readonly call: ts.Node;
  /** Some registration gives it no list. */
  needsList: boolean;
  /** Some registration says `asImplementedInterfaces()`. */
  needsInterfaces: boolean;
  /** Whether the container surely constructs it. A scan's `where` may leave it out. */
  isCertain: boolean;
}

/** Each method that constructs classes, with the position of the class among its arguments. */
const classPositions = new Map([
  ['register', 0],
  ['registerTypes', 0],
  ['registerDecorator', 1],
  ['registerComposite', 1],
  ['withMixin', 0],
  ['interceptedBy', 0],
]);

const testFile = /\.(spec|test)\.[cm]?[jt]sx?$/;
const testFolder = /(^|\/)(tests?|specs?|e2e|__tests__|__mocks__)\//;

/** Finds the classes that the project hands to a builder. */
export class Registrations {
  readonly classes = new Map<ts.Symbol, RegisteredClass>();
  /** The calls whose class cannot be told. */
  readonly notes: Finding[] = [];
  readonly #project: Project;
  readonly #values: ClassValues;
  readonly #calls: ReturnType<typeof outlineOf>['calls'];
  readonly #servesTests: boolean;
  readonly #listed = new Set<ts.Symbol>();

  /** @param folder Where the generated files go. */
  constructor(project: Project, folder: string) {
    this.#project = project;
    this.#values = new ClassValues(project);
    this.#servesTests = testFolder.test(`${relativePath(project.folder, folder)}/`);
    this.#calls = project.runningFiles.flatMap((file) => outlineOf(project.syntax, file).calls);
    // Mixins and interceptors come last, since they need nothing if they have a registration of their own.
    const isRegistering = (method: string): boolean => method.startsWith('register');
    const calls = this.#calls.filter(({ name }) => classPositions.has(name.text));
    for (const { call, name } of calls) if (isRegistering(name.text)) this.#readRegistration(call, name);
    for (const { call, name } of calls) if (!isRegistering(name.text)) this.#readAddition(call, name);
  }

  /** Whether a factory or a ready instance is registered as the class, so that the container does not construct it. */
  #isProvided(symbol: ts.Symbol): boolean {
    const { checker } = this.#project;
    return this.#calls.some(
      ({ call, name }) =>
        /^(as|replacing|registerInstance)$/.test(name.text) &&
        call.arguments.some((argument) => checker.getTypeAtLocation(argument).getSymbol() === symbol),
    );
  }

  #readRegistration(call: ts.CallExpression, name: ts.MemberName): void {
    const { syntax } = this.#project;
    const position = classPositions.get(name.text)!;
    const [argument, list] = [...call.arguments].slice(position);
    if (!argument || !this.#isTenonMethod(name)) return;
    const needsList = !list || (syntax.isIdentifier(list) && list.text === 'undefined');
    const chain = this.#methodsCalledOn(call);
    const needsInterfaces = chain.includes('asImplementedInterfaces');
    const isScan = name.text === 'registerTypes';
    for (const value of isScan ? this.#values.inside(argument) : this.#values.of(argument)) {
      if ('lostAt' in value) {
        if (needsList) this.#noteLostTrail(value.lostAt, name.text);
      } else if (needsList || needsInterfaces) {
        this.#add({
          symbol: value.symbol,
          call: argument,
          needsList,
          needsInterfaces,
          isCertain: !chain.includes('where'),
        });
      }
      if ('symbol' in value && !needsList) this.#listed.add(value.symbol);
    }
  }

  #readAddition(call: ts.CallExpression, name: ts.MemberName): void {
    const { checker } = this.#project;
    const [mixin, options] = call.arguments;
    const isMixin = name.text === 'withMixin';
    if (isMixin && options && checker.getPropertyOfType(checker.getTypeAtLocation(options), 'dependencies')) return;
    for (const argument of isMixin && mixin ? [mixin] : call.arguments) {
      for (const value of this.#values.of(argument)) {
        if (!('symbol' in value) || this.#listed.has(value.symbol) || this.classes.get(value.symbol)?.needsList)
          continue;
        // This is asked last, since the checker must work out the whole chain of calls to answer.
        if (!this.#isTenonMethod(name)) return;
        if (this.#isProvided(value.symbol)) continue;
        this.#add({ symbol: value.symbol, call: argument, needsList: true, needsInterfaces: false, isCertain: true });
      }
    }
  }

  #add(found: RegisteredClass): void {
    if (this.#belongsToTests(this.#project.declarationOf(found.symbol)!)) return;
    const known = this.classes.get(found.symbol);
    if (!known) return void this.classes.set(found.symbol, found);
    known.needsList ||= found.needsList;
    known.needsInterfaces ||= found.needsInterfaces;
    known.isCertain ||= found.isCertain;
  }

  #noteLostTrail(node: ts.Node, method: string): void {
    if (this.#belongsToTests(node)) return;
    const message =
      `It is not known which class reaches ${method}() from here, so it is not wired.\n` +
      'Name the class itself in the call, or give it a list.';
    this.notes.push(this.#project.findingAt(node, message));
  }

  /** The application must not import a fake, and nothing may import a spec, which would run it. */
  #belongsToTests(node: ts.Node): boolean {
    if (!this.#project.owns(node)) return false;
    const path = relativePath(this.#project.folder, node.getSourceFile().fileName);
    return testFile.test(path) || (!this.#servesTests && testFolder.test(path));
  }

  /** Fastify, tsyringe and many others have a `register` too. */
  #isTenonMethod(name: ts.MemberName): boolean {
    const symbol = this.#project.checker.getSymbolAtLocation(name);
    return !!symbol && this.#project.isFromTenon(symbol);
  }

  /** The names of the fluent calls that follow this one. */
  #methodsCalledOn(call: ts.Node): string[] {
    const { syntax } = this.#project;
    const names = [];
    for (let node = call; syntax.isPropertyAccessExpression(node.parent); node = node.parent.parent) {
      names.push(writtenNameOf(syntax, node.parent) ?? '');
    }
    return names;
  }
}
