import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect } from 'chai';
import * as ours from 'inversify';
import { ContainerBuilder } from 'tenon-di';
import { bindToInversify, InversifyModule, tagged } from 'tenon-di/inversify';
import { errorOf } from './outcomes.js';

describe('A container from a second copy of Inversify', () => {
  const folders: string[] = [];
  after(() => folders.forEach((folder) => rmSync(folder, { recursive: true })));

  /** Installs and loads a copy, with one text replaced in one file of its core. */
  async function load(change?: [file: string, from: string, to: string]): Promise<typeof ours> {
    const folder = mkdtempSync(join(tmpdir(), 'tenon-inversify-'));
    folders.push(folder);
    for (const name of ['inversify', '@inversifyjs', 'reflect-metadata']) {
      const filter = (path: string) => !/\.(map|ts|md)$/.test(path);
      const installed = new URL(`../../node_modules/${name}`, import.meta.url);
      cpSync(installed, join(folder, 'node_modules', name), { recursive: true, dereference: true, filter });
    }
    if (change) {
      const path = join(folder, 'node_modules/@inversifyjs/core/lib', change[0]);
      const source = readFileSync(path, 'utf8');
      expect(source).to.include(change[1]);
      writeFileSync(path, source.replaceAll(change[1], change[2]));
    }
    return import(pathToFileURL(join(folder, 'node_modules/inversify/lib/index.js')).href);
  }

  function weaponsFrom({ Container }: typeof ours): unknown[] {
    const existing = new Container();
    existing.bind('weapon').toConstantValue('bow').whenTagged('ranged', true);
    const container = new ContainerBuilder().registerModule(new InversifyModule({ container: existing })).build();
    const keys = [tagged('ranged', true), tagged('ranged', true, tagged('wooden', true))];
    return keys.map((key) => container.resolveKeyed('weapon', key));
  }

  it('is bridged if its core is of the same version', async () => {
    const copy = await load();
    expect(copy.Container).not.to.equal(ours.Container);
    expect(weaponsFrom(copy)).to.deep.equal(['bow', 'bow']);
  });

  const changes: Record<string, [string, string, string]> = {
    'keeps its plans in another way': ['planning/services/PlanResultCacheService.js', '#jitEnabled', '#compiles'],
    'runs its plans in another way': [
      'resolution/actions/resolveScopedWithNoActivations.js',
      'params.requestScopeCache',
      'params.context.cache',
    ],
  };
  for (const [what, change] of Object.entries(changes)) {
    it(`is refused if its core ${what}, and works once there is one version`, async () => {
      const copy = await load(change);
      const { code, message } = errorOf(() => weaponsFrom(copy));
      expect(code).to.equal('invalid-registration');
      expect(message).to.include('another version of @inversifyjs/core').and.include('Install one version');
      expect(weaponsFrom(ours)).to.deep.equal(['bow', 'bow']);

      // This direction uses only the container's public methods.
      const builder = new ContainerBuilder();
      builder.registerInstance('katana').as('weapon');
      const existing = new copy.Container();
      bindToInversify(existing, builder.build(), 'weapon');
      expect(existing.get('weapon')).to.equal('katana');
    });
  }
});
