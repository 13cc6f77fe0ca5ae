import { execFileSync } from 'node:child_process';
import { expect } from 'chai';

describe('reflect-metadata on a wrapper', () => {
  it('works when the library is loaded after the wrapper was first used', () => {
    const program = ['--import', './scripts/run-typescript.js', 'spec/interception/support/late-metadata.ts'];
    const lines = execFileSync(process.execPath, program, { encoding: 'utf8' }).trim().split('\n');
    expect(lines).to.eql(['Plain: admin, the same function', 'SelfCalling: admin, the same function']);
  });
});
