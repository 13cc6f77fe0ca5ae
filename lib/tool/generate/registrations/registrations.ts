import type ts from 'typescript';
import type { Finding } from '../errors.js';
import { lastNameIn, outlineOf, writtenNameOf, type Outline } from '../project/outline.js';
import type { Project } from '../project/project.js';
import { ClassValues, type ClassValue } from './class-values.js';

/** A scan's `where` makes a class only possible. It is unlikely if something else seems to supply it. */
const likelihoods = ['unlikely', 'possible', 'certain'] as const;
type Likelihood = (typeof likelihoods)[number];

/** What the project's registrations ask of one class. */
export interface RegisteredClass {
  readonly symbol: ts.Symbol;
  /** The first call that names it. */
  readonly call: ts.Node;
  /** Some registration gives it no list. */
  needsList: boolean;
  /** Some registration says `asImplementedInterfaces()`. */
  needsInterfaces: boolean;
  /** How likely the container is to construct it, which decides how loudly a fault is reported. */
  likelihood: Likelihood;
}

/** One call that hands a class to a builder. */
export interface Use {
  readonly method: string;
  readonly call: ts.CallExpression;
  readonly list: 'none' | 'empty' | 'written';
  /** What the class is registered as, or decorates. */
  readonly services: readonly ts.Node[];
  /** The parameters and properties that get a value by name. */
  readonly given: readonly string[];
}

/** Each method that constructs classes, with the position of the class among its arguments. */
const classPositions = new Map([
  ['register', 0],
  ['registerTypes', 0],
  ['registerDecorator', 1],
  ['registerComposite', 1],
  ['withMixin', 0],
  ['interceptedBy', 0],
  ['registerInterceptor', 0],
]);

/** Finds the classes and factories that the project hands to a builder. */
export class Registrations {
  /** The classes that need a list or their interfaces. */
  readonly classes = new Map<ts.Symbol, RegisteredClass>();
  /** Every class, whatever it needs. */
  readonly uses = new Map<ts.Symbol, Use[]>();
  /** The functions that are registered with no list. */
  readonly factories: ts.Expression[] = [];
  readonly testFiles: ReadonlySet<ts.SourceFile>;
  /** The calls with a class or a builder that the compiler cannot find. */
  readonly errors: Finding[] = [];
  /** The other calls whose class cannot be told. */
  readonly notes: Finding[] = [];
  readonly #project: Project;
  readonly #values: ClassValues;
  readonly #calls: Outline['calls'];
  /** The classes that are registered with a list, each with the argument that names it. */
  readonly #listed = new Map<ts.Symbol, ts.Node>();
  readonly #exposesInterfacesElsewhere: boolean;
  #provided: Set<ts.Symbol | undefined> | undefined;

  constructor(project: Project, testFiles: ReadonlySet<ts.SourceFile>) {
    this.#project = project;
    this.testFiles = testFiles;
    this.#values = new ClassValues(project);
    this.#calls = project.runningFiles.flatMap((file) => outlineOf(project.syntax, file).calls);
    // Mixins and interceptors come last, since they need nothing if they have a registration of their own.
    const isRegistering = (method: string): boolean =>
      method.startsWith('register') && method !== 'registerInterceptor';
    const calls = this.#calls.filter(({ name }) => classPositions.has(name.text));
    for (const { call, name } of calls) if (isRegistering(name.text)) this.#readRegistration(call, name);
    for (const { call, name } of calls) if (!isRegistering(name.text)) this.#readMixinOrInterceptors(call, name);
    for (const { call, name } of this.#calls)
      if (/^register(Async)?Factory$/.test(name.text)) this.#readFactory(call, name);
    this.#exposesInterfacesElsewhere = this.#asksForInterfacesElsewhere();
    if (this.#exposesInterfacesElsewhere) {
      for (const [symbol, call] of this.#listed) {
        this.#add({ symbol, call, needsList: false, needsInterfaces: false, likelihood: 'unlikely' });
      }
    }
  }

  exposesInterfacesOf(symbol: ts.Symbol): boolean {
    return this.#exposesInterfacesElsewhere || !!this.classes.get(symbol)?.needsInterfaces;
  }

  #readFactory(call: ts.CallExpression, name: ts.MemberName): void {
    const project = this.#project;
    const [argument, ...others] = call.arguments;
    if (!argument || others.length) return;
    const symbol = project.symbolAt(lastNameIn(project.syntax, argument));
    const declaration = (symbol && project.declarationOf(symbol)) ?? argument;
    if (!this.testFiles.has(declaration.getSourceFile()) && this.#isTenonMethod(name)) this.factories.push(argument);
  }

  #readRegistration(call: ts.CallExpression, name: ts.MemberName): void {
    const { syntax } = this.#project;
    const position = classPositions.get(name.text)!;
    const [argument, list] = [...call.arguments].slice(position);
    if (!argument) return;
    const needsList = !list || (syntax.isIdentifier(list) && list.text === 'undefined');
    const values = (): ClassValue[] =>
      name.text === 'registerTypes' ? this.#values.inside(argument) : this.#values.of(argument);
    if (!this.#isTenonMethod(name)) {
      if (needsList) this.#reportUntypedBuilder(call, values);
      return;
    }
    const chain = this.#methodsCalledOn(call);
    const argumentsOf = (methods: RegExp): ts.Node[][] =>
      chain.filter(({ method }) => methods.test(method)).map((each) => each.arguments);
    const needsInterfaces = argumentsOf(/^asImplementedInterfaces$/).length > 0;
    const likelihood = argumentsOf(/^where$/).length ? 'possible' : 'certain';
    const use: Use = {
      method: name.text,
      call,
      list: needsList ? 'none' : syntax.isArrayLiteralExpression(list) && !list.elements.length ? 'empty' : 'written',
      services: [
        ...[...call.arguments].slice(0, position),
        ...argumentsOf(/^(as|replacing)$/).flat(),
        ...argumentsOf(/^(keyed|named)$/).flatMap((each) => each.slice(0, 1)),
      ],
      given: argumentsOf(/^with(Parameter|Property)$/).flatMap(([key]) =>
        key && syntax.isStringLiteral(key) ? key.text : [],
      ),
    };
    for (const value of values()) {
      if ('lostAt' in value) {
        if (needsList) this.#reportLostClass(value.lostAt, value.type, name.text);
        continue;
      }
      const { symbol } = value;
      this.#addUse(symbol, use);
      if (needsList || needsInterfaces) this.#add({ symbol, call: argument, needsList, needsInterfaces, likelihood });
      if (!needsList) this.#listed.set(symbol, argument);
    }
  }

  #readMixinOrInterceptors(call: ts.CallExpression, name: ts.MemberName): void {
    const project = this.#project;
    const { checker } = project;
    const [first, options] = call.arguments;
    const isMixin = name.text === 'withMixin';
    if (isMixin && options && checker.getPropertyOfType(checker.getTypeAtLocation(options), 'dependencies')) return;
    for (const argument of name.text !== 'interceptedBy' && first ? [first] : call.arguments) {
      for (const value of this.#values.of(argument)) {
        if (!('symbol' in value) || this.classes.get(value.symbol)?.needsList) continue;
        // This is asked last, since the checker must work out the whole chain of calls to answer.
        if (!this.#isTenonMethod(name)) return;
        const { symbol } = value;
        const isSupplied = this.#listed.has(symbol) || this.#isProvided(symbol);
        // What supplies it may belong to another builder, such as a test's, so one of the user's own still gets a list.
        if (isSupplied && !project.owns(project.declarationOf(symbol)!)) continue;
        if (!isSupplied) this.#addUse(symbol, { method: name.text, call, list: 'none', services: [], given: [] });
        const likelihood = isSupplied ? 'unlikely' : 'certain';
        this.#add({ symbol, call: argument, needsList: true, needsInterfaces: false, likelihood });
      }
    }
  }

  /** Whether a factory or a ready instance is registered as the class, so that the container does not construct it. */
  #isProvided(symbol: ts.Symbol): boolean {
    const { checker } = this.#project;
    this.#provided ??= new Set(
      this.#calls
        .filter(({ name }) => /^(as|replacing|registerInstance)$/.test(name.text))
        .flatMap(({ call }) => [...call.arguments].map((argument) => checker.getTypeAtLocation(argument).getSymbol())),
    );
    return this.#provided.has(symbol);
  }

  /** Whether `asImplementedInterfaces()` is called on a variable or in a module's hook, where it may mean any class. */
  #asksForInterfacesElsewhere(): boolean {
    const { syntax } = this.#project;
    const followsRegistration = (node: ts.Node): boolean =>
      syntax.isCallExpression(node) &&
      syntax.isPropertyAccessExpression(node.expression) &&
      (node.expression.name.text.startsWith('register') || followsRegistration(node.expression.expression));
    return this.#calls.some(({ call, name }) => name.text === 'asImplementedInterfaces' && !followsRegistration(call));
  }

  #addUse(symbol: ts.Symbol, use: Use): void {
    if (this.testFiles.has(this.#project.declarationOf(symbol)!.getSourceFile())) return;
    this.uses.set(symbol, [...(this.uses.get(symbol) ?? []), use]);
  }

  #add(found: RegisteredClass): void {
    if (this.testFiles.has(this.#project.declarationOf(found.symbol)!.getSourceFile())) return;
    const known = this.classes.get(found.symbol);
    if (!known) return void this.classes.set(found.symbol, found);
    known.needsList ||= found.needsList;
    known.needsInterfaces ||= found.needsInterfaces;
    if (likelihoods.indexOf(found.likelihood) > likelihoods.indexOf(known.likelihood)) {
      known.likelihood = found.likelihood;
    }
  }

  #reportLostClass(node: ts.Node, type: ts.Type, method: string): void {
    const message =
      `It is not known which class reaches ${method}() from here, so it is not wired.\n` +
      'Name the class itself in the call, or give it a list.';
    this.#report(node, type, message);
  }

  /** A class is given to a `register` of something that has no type, and that may well be a builder. */
  #reportUntypedBuilder({ expression: callee }: ts.CallExpression, values: () => ClassValue[]): void {
    const { checker, syntax } = this.#project;
    if (!syntax.isPropertyAccessExpression(callee)) return;
    const type = checker.getTypeAtLocation(callee.expression);
    if (!(type.flags & syntax.TypeFlags.Any) || !values().some((value) => 'symbol' in value)) return;
    const message =
      `${callee.name.text}() is called on something of type any, so its class is not wired.\n` +
      'If that is a builder, give it the type ContainerBuilder.';
    this.#report(callee.expression, type, message);
  }

  /** What the compiler cannot find is an error: to go on would drop entries from files that were right. */
  #report(node: ts.Node, type: ts.Type, note: string): void {
    const project = this.#project;
    if (this.testFiles.has(node.getSourceFile())) return;
    if (!project.isUnresolved(type, node)) return void this.notes.push(project.findingAt(node, note));
    const message =
      `The compiler cannot find the type of ${node.getText().replace(/\s+/g, ' ')}, so this registration cannot be read.\n` +
      'Mend the error that tsc reports, or give the class a list of dependencies.';
    this.errors.push(project.findingAt(node, message));
  }

  /** Fastify, tsyringe and many others have a `register` too. */
  #isTenonMethod(name: ts.MemberName): boolean {
    const symbol = this.#project.checker.getSymbolAtLocation(name);
    return !!symbol && this.#project.isFromTenon(symbol);
  }

  /** The fluent calls that follow this one. */
  #methodsCalledOn(call: ts.Node): { method: string; arguments: ts.Node[] }[] {
    const { syntax } = this.#project;
    const calls = [];
    for (let node = call; syntax.isPropertyAccessExpression(node.parent); node = node.parent.parent) {
      const next = node.parent.parent;
      const method = writtenNameOf(syntax, node.parent) ?? '';
      calls.push({ method, arguments: syntax.isCallExpression(next) ? [...next.arguments] : [] });
    }
    return calls;
  }
}
