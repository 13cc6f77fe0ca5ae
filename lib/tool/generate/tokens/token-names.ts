// A name in the tokens file keeps its meaning from one run to the next, since the user's code imports it. So the file as
// it stands is read first: when a second `Config` turns up, the first keeps the name, and the second gets a longer one.
import type ts from 'typescript';
import { suggest } from '../../../util/names.js';
import type { Finding } from '../errors.js';
import { freeName, identifierFrom, pascalCase, tokenIn, type GeneratedToken } from '../output/code.js';
import { compareText } from '../paths.js';
import type { Project } from '../project/project.js';
import type { TokenSearch } from './token-search.js';

export class TokenNames {
  /** The exports of the tokens file. A token has several if the project imports it by the name of an alias too. */
  readonly tokensByName = new Map<string, GeneratedToken>();
  readonly errors: Finding[] = [];
  /** Some name means another type than before, so a parameter that is written with it was misread. */
  hasChangedMeaning = false;
  readonly #search: TokenSearch;
  readonly #usedByPlainName = new Map<string, GeneratedToken[]>();

  /**
   * @param used The tokens in the classes' lists.
   * @param requests The names that the project imports.
   */
  constructor(
    project: Project,
    search: TokenSearch,
    used: readonly GeneratedToken[],
    requests: ReadonlyMap<string, ts.Node>,
  ) {
    this.#search = search;
    for (const token of distinct(used)) {
      const { name } = token.type;
      this.#usedByPlainName.set(name, [...(this.#usedByPlainName.get(name) ?? []), token]);
    }
    for (const [name, node] of requests) {
      const previous = search.previous(name);
      const candidates = this.#meaningsOf(name, previous);
      if (candidates.length !== 1) this.errors.push(project.findingAt(node, this.#refusal(name, candidates)));
      else this.tokensByName.set(name, candidates[0]!);
      this.hasChangedMeaning ||= !!previous && previous.identity !== candidates[0]?.identity;
    }
    const named = new Set([...this.tokensByName.values()].map(({ identity }) => identity));
    for (const rivals of this.#usedByPlainName.values()) {
      for (const token of rivals) {
        if (!named.has(token.identity)) this.tokensByName.set(this.#nameFor(token, rivals), token);
      }
    }
  }

  #meaningsOf(name: string, previous: GeneratedToken | undefined): GeneratedToken[] {
    if (previous?.type.name === name) return [previous];
    const used = this.#usedByPlainName.get(name) ?? [];
    const unclaimed = used.filter((token) => !this.#previousNameOf(token));
    const found = unclaimed.length ? unclaimed : distinct([...used, ...this.#tokensNamed(name)]);
    if (previous && (!found.length || found.some(({ identity }) => identity === previous.identity))) return [previous];
    if (found.length > 1) {
      const free = found.filter((token) => !this.#previousNameOf(token));
      return free.length ? free : found;
    }
    return found.length ? found : this.#tokensQualifiedAs(name);
  }

  #tokensNamed(name: string): GeneratedToken[] {
    return this.#search.servicesNamed(name).flatMap((code) => tokenIn(code) ?? []);
  }

  /** For `MailConfig`, the `Config` that is declared in a file or folder called mail. */
  #tokensQualifiedAs(name: string): GeneratedToken[] {
    const plainNames = [...name.matchAll(/(?<=.)\p{Lu}/gu)].map(({ index }) => name.slice(index));
    const tokens = plainNames.flatMap((plain) => [
      ...(this.#usedByPlainName.get(plain) ?? []),
      ...this.#tokensNamed(plain),
    ]);
    return distinct(tokens).filter((token) => qualifiedNamesOf(token).includes(name));
  }

  #previousNameOf({ identity, type }: GeneratedToken): string | undefined {
    const similar = this.#search.previousNames.filter((name) => name.includes(type.name)).sort();
    return similar.find((name) => this.#search.previous(name)?.identity === identity);
  }

  #nameFor(token: GeneratedToken, rivals: readonly GeneratedToken[]): string {
    const plain = token.type.name;
    if (rivals.length === 1 && !this.tokensByName.has(plain)) return plain;
    const previous = this.#previousNameOf(token);
    if (previous && !this.tokensByName.has(previous)) return previous;
    return this.#qualifiedNameFor(token, rivals);
  }

  #qualifiedNameFor(token: GeneratedToken, rivals: readonly GeneratedToken[]): string {
    const ofRivals = rivals.filter((rival) => rival !== token).flatMap(qualifiedNamesOf);
    const taken = new Set([...ofRivals, ...this.#search.typeNames, ...this.#usedByPlainName.keys()]);
    const isTaken = (name: string): boolean =>
      taken.has(name) ||
      this.tokensByName.has(name) ||
      (this.#search.previous(name) ?? token).identity !== token.identity;
    return qualifiedNamesOf(token).find((name) => !isTaken(name)) ?? freeName(token.type.name, isTaken);
  }

  #refusal(name: string, candidates: readonly GeneratedToken[]): string {
    if (candidates.length) {
      const choices = candidates.map(
        (token) => `${this.#qualifiedNameFor(token, candidates)} for the one in ${token.type.homes.join(' and ')}`,
      );
      return `${name} could be the token of ${candidates.length} types.\nImport ${choices.join(', or ')}.`;
    }
    const fault = this.#search.faultOfOpenToken(name);
    if (fault) return `No open token can be made for ${name}: ${fault.message}.\n${fault.mend}.`;
    const [service] = this.#search.servicesNamed(name);
    if (service?.some((piece) => piece === '(' || (typeof piece === 'object' && piece.kind === 'global'))) {
      return (
        `${name} gets no generated token, since a parameter of that type is wired as what the alias stands for.\n` +
        `To make it a service of its own, write beside the alias: export const ${name} = token<${name}>('${name}');`
      );
    }
    if (service) {
      return `${name} needs no generated token, since it is a class or has a token already.\nImport it from the file that declares it.`;
    }
    const known = [...this.#usedByPlainName.keys(), ...this.#search.typeNames].filter((each) => each !== name);
    return (
      `No token can be made for ${name}, since the project exports no such interface.${suggest(name, known.sort())}\n` +
      `Export an interface or a type alias of that name. ` +
      `If a package declares it, import that type in any file.`
    );
  }
}

function distinct(tokens: readonly GeneratedToken[]): GeneratedToken[] {
  const byIdentity = new Map(tokens.map((token) => [token.identity, token]));
  return [...byIdentity.values()].sort((a, b) => compareText(a.identity, b.identity));
}

/** For a `Config` in shop's mail/smtp.ts: `SmtpConfig`, `MailSmtpConfig` and `ShopMailSmtpConfig`. */
function qualifiedNamesOf({ type }: GeneratedToken): string[] {
  const namespaces = /^[^<]*/.exec(type.text)![0].split('.').slice(0, -1);
  return type.homes.flatMap((home, position) => {
    const steps = [...home.replace(/!default$/, '').split(/[:/]/), ...(position ? [] : namespaces)]
      .map(pascalCase)
      .filter((step) => step && step !== type.name && step !== 'Index');
    return steps.map((_, count) => identifierFrom(steps.slice(-count - 1).join('') + pascalCase(type.name)));
  });
}
