import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect } from 'chai';
import { buildSync } from 'esbuild';

/** Runs a program that imports Tenon in a process of its own, and gives what it prints. */
function run(contents: string, prelude = ''): unknown {
  const resolveDir = fileURLToPath(new URL('.', import.meta.url));
  const options = { bundle: true, write: false, platform: 'node', format: 'esm', banner: { js: prelude } } as const;
  const input = buildSync({ ...options, stdin: { contents, resolveDir } }).outputFiles![0]!.text;
  return JSON.parse(
    execFileSync(process.execPath, ['--expose-gc', '--input-type=module'], { input, encoding: 'utf8' }),
  );
}

describe('tagged keys', () => {
  const programFor = (tenants: number) => `
    import { anyKey, ContainerBuilder, serviceKey } from 'tenon-di';
    import { tagged } from 'tenon-di/inversify';

    const nextTurn = () => new Promise((resolve) => setTimeout(resolve));
    async function heap() {
      for (let round = 0; round < 4; round++) await nextTurn(), gc();
      return process.memoryUsage().heapUsed;
    }
    const builder = new ContainerBuilder();
    builder.registerInstance('registered').keyed('db', tagged('tenant', 'first'));
    builder.registerFactory([serviceKey()], () => 'any').keyed('db', anyKey);
    const container = builder.build();

    const before = await heap();
    for (let id = 0; id < ${tenants}; id++) container.resolveKeyed('db', tagged('tenant', id % 2 ? id : { id }));
    const growth = (await heap()) - before;
    console.log(JSON.stringify({ growth, db: container.resolveKeyed('db', tagged('tenant', 'first')) }));
  `;

  it('are forgotten once nobody holds them, and stay while a registration does', () => {
    const { growth, db } = run(programFor(50_000)) as { growth: number; db: string };
    // Kept for good, they would take over 20 MB. What is left is the emptied tables of weak maps.
    expect(growth).to.be.below(5_000_000);
    expect(db).to.equal('registered');
  });

  it('work in a runtime with no weak references', () => {
    expect(run(programFor(10), 'delete globalThis.FinalizationRegistry;')).to.include({ db: 'registered' });
  });
});
