// The application's own classes, which docs/nextjs.md leaves to the reader. They print what happens, for check.js.
import { existsSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { currentScope } from 'tenon-di/ambient';

const tell = (event) => console.log(`event: ${event}`);

// Each bundle has its own copy of this module.
const bundle = crypto.randomUUID();

export class Pool {
  constructor(url) {
    if (!url) throw new Error('The pool was made with no settings.');
    tell('pool opened');
  }
}

export const userOfSession = (session) => session;

export class Orders {
  #id = crypto.randomUUID();

  constructor(pool, user) {
    this.pool = pool;
    this.user = user;
    tell(`${user} opened`);
  }

  async summary() {
    await pause(5);
    return `user=${currentScope().resolve(Orders).user} orders=${this.#id} bundle=${bundle};`;
  }

  async place(item) {
    tell(`${this.user} placing`);
    while (item === 'slow' && !existsSync('released')) await pause(10);
    tell(`${currentScope().resolve(Orders).user} placed ${item}`);
  }

  dispose() {
    tell(`${this.user} disposed`);
  }
}
