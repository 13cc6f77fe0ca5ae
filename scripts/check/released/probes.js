// Turns a released declaration into probes: small pieces of a user's program that compile only while it still holds.
//
// Comparing the released types with today's by assignment would prove little. TypeScript compares the parameters of
// methods in both directions and erases the type parameters of overloads, and brands and private members make two
// copies of one type differ. So a probe calls or reads today's export, and each name in it means today's type.
import ts from 'typescript';

/** Users never write one of these, so they may gain members. An attribute that they wrote is refused at run time. */
const madeOnlyByTenon = new Set([
  'Attribute',
  'ContainerBuilder',
  'Registration',
  'RegistrationOptions',
  'ScannedRegistrations',
]);

/** Users only write these, so their members may come to accept more. */
const isOptions = (name) => !madeOnlyByTenon.has(name) && /(Options|Defaults)$/.test(name);

const textOf = (node) => node.getText();
const angled = (items = []) => (items.length > 0 ? `<${items.join(', ')}>` : '');
const typeParametersOf = (node) => angled(node.typeParameters?.map(textOf));
const typeArgumentsOf = (node) => angled(node.typeParameters?.map(({ name }) => name.text));
const has = (node, modifier) => (ts.getCombinedModifierFlags(node) & modifier) !== 0;
const assigns = (from, to) => `(value: ${from}): ${to} => value;`;

/** The text of a type, with `self` for each `this` type in it, which has no meaning outside its declaration. */
function withoutThis(type, self) {
  return textOf(type).replace(/\bthis\b(?!:)/g, self);
}

/** Calls `callee` with all the arguments of a released signature, and with the required ones alone. */
function calls(signature, callee, result) {
  const parameters = signature.parameters.filter(({ name }) => textOf(name) !== 'this');
  const required = parameters.filter(
    (each) => !each.questionToken && !(each.dotDotDotToken && ts.isArrayTypeNode(each.type)),
  );
  return [parameters, required].map((passed) => {
    const names = passed.map(({ dotDotDotToken }, at) => `${dotDotDotToken ? '...' : ''}argument${at}`);
    const declared = passed.map(
      ({ questionToken, type }, at) => `${names[at]}${questionToken ? '?' : ''}: ${textOf(type)}`,
    );
    const head = `${typeParametersOf(signature)}(${declared.join(', ')})`;
    const call = `${callee}${typeArgumentsOf(signature)}(${names.join(', ')})`;
    if (!signature.type || !ts.isTypePredicateNode(signature.type)) return `${head}: ${result} => ${call};`;
    const narrowed = names[passed.findIndex(({ name }) => textOf(name) === textOf(signature.type.parameterName))];
    return `${head}: ${textOf(signature.type.type)} | undefined => (${call} ? ${narrowed} : undefined);`;
  });
}

const isListOfCodes = (type) => ts.isUnionTypeNode(type) && type.types.every(ts.isLiteralTypeNode);

function usesOfMember(member, owner, self) {
  const name = owner.name.text;
  if (ts.isConstructorDeclaration(member)) return calls(member, `new ${name}`, self);
  const type = withoutThis(member.type, self);
  if (ts.isCallSignatureDeclaration(member)) return calls(member, 'self', type);
  if (ts.isConstructSignatureDeclaration(member)) return calls(member, 'new self', type);

  if (ts.isIndexSignatureDeclaration(member)) return [assigns(type, `${self}[${textOf(member.parameters[0].type)}]`)];

  const key = ts.isIdentifier(member.name) ? `.${member.name.text}` : textOf(member.name);
  const access = `${has(member, ts.ModifierFlags.Static) ? name : 'self'}${key}`;
  if (ts.isMethodSignature(member) || ts.isMethodDeclaration(member)) {
    const isUnbound = member.parameters.some((parameter) => textOf(parameter) === 'this: void');
    return calls(member, isUnbound ? `(0, ${access})` : `${access}!`, type);
  }
  const held = member.questionToken ? `(${type}) | undefined` : type;
  // A list of codes may grow, as `ErrorCode` does.
  if (isOptions(name) || isListOfCodes(member.type)) return [assigns(held, `typeof ${access}`)];
  const isWritable = !ts.isGetAccessor(member) && !has(member, ts.ModifierFlags.Readonly);
  return [`(): ${held} => ${access};`, ...(isWritable ? [`(value: ${held}) => (${access} = value);`] : [])];
}

/** A type that leaves out its optional type arguments must mean what it did. */
function usesOfDefaults(declaration) {
  const { name, typeParameters = [] } = declaration;
  const required = typeParameters.filter((each) => !each.default);
  if (required.length === typeParameters.length) return [];
  const short = name.text + angled(required.map((each) => each.name.text));
  const full = name.text + typeArgumentsOf(declaration);
  const defaults = typeParameters
    .filter((each) => each.default)
    .map((each) => `type ${each.name.text} = ${textOf(each.default)};`);
  return ['{', ...defaults, assigns(short, full), assigns(full, short), '}'];
}

/** What users wrote to implement or extend the type must still be enough. */
function implementationOf(declaration, self) {
  const { name, members, heritageClauses = [] } = declaration;
  if (madeOnlyByTenon.has(name.text)) return [];
  if (ts.isInterfaceDeclaration(declaration)) {
    const bases = heritageClauses.map(textOf).join(' ');
    return [`interface Written ${bases} { ${members.map(textOf).join(' ')} }`, assigns('Written', self)];
  }
  if (!has(declaration, ts.ModifierFlags.Abstract)) return [];
  const abstract = members.filter((member) => has(member, ts.ModifierFlags.Abstract));
  const names = abstract.map(({ name }) => `declare ${textOf(name)}: never;`);
  return [`class Written extends ${self} { ${[...new Set(names)].join(' ')} }`];
}

/** Whether it is a helper type that does nothing but limit type parameters. */
function isOnlyAConstraint(alias) {
  const isUsedElsewhere = (node) =>
    node !== alias &&
    !ts.isTypeParameterDeclaration(node) &&
    (ts.isIdentifier(node) ? node.text === alias.name.text : node.forEachChild(isUsedElsewhere));
  return !has(alias, ts.ModifierFlags.Export) && !isUsedElsewhere(alias.getSourceFile());
}

/** Gives `{ label, code }` for each part of a declaration. `isKnown` says whether a name has a meaning in the probes. */
export function probesOf(declaration, isKnown) {
  const name = declaration.name.text;
  if (ts.isFunctionDeclaration(declaration)) {
    return [{ label: name, code: calls(declaration, name, textOf(declaration.type)).join(' ') }];
  }
  if (ts.isVariableDeclaration(declaration)) {
    const type = textOf(declaration.type).replace('unique symbol', 'symbol');
    // Users cannot read a list that is not exported. It only spells a union of codes, which may grow.
    const isHiddenList = !has(declaration, ts.ModifierFlags.Export) && /^readonly \[/.test(type);
    const code = isHiddenList ? assigns(`(${type})[number]`, `(typeof ${name})[number]`) : `(): ${type} => ${name};`;
    return [{ label: name, code }];
  }

  const self = name + typeArgumentsOf(declaration);
  const probe = (label, uses) => ({
    label,
    code: `${typeParametersOf(declaration)}(self: ${self}) => { ${uses.join(' ')} };`,
  });
  if (ts.isTypeAliasDeclaration(declaration)) {
    const type = `(${textOf(declaration.type)})`;
    // A union or a constraint may come to admit more. Users read any other type too, so it must stay as it is.
    const reads = ts.isUnionTypeNode(declaration.type) || isOnlyAConstraint(declaration) ? [] : [assigns(self, type)];
    return [probe(name, [assigns(type, self), ...reads, ...usesOfDefaults(declaration)])];
  }

  const bases = (declaration.heritageClauses ?? [])
    .flatMap(({ types }) => types)
    .filter(({ expression }) => isKnown(textOf(expression)));
  return [
    probe(name, [
      ...bases.map((base) => assigns(self, textOf(base))),
      ...usesOfDefaults(declaration),
      ...implementationOf(declaration, self),
    ]),
    ...declaration.members.map((member) =>
      probe(`${name}.${member.name ? textOf(member.name) : '()'}`, usesOfMember(member, declaration, self)),
    ),
  ];
}
