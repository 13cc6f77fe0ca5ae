import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { expect } from 'chai';
import wireShop from '../../samples/shop/wiring.js';
import { commandFor, cwd, outputOf } from '../support/samples.js';

const envWith = (settings: object) => ({ ...process.env, CARD_LIMIT: undefined, INVOICE_DAYS: undefined, ...settings });

describe('samples/shop', () => {
  it('has wiring that can be inspected without being built', () => {
    expect(wireShop().inspect()).to.deep.include({ problems: [], warnings: [] });
  });

  describe('on its tour', () => {
    let output: string;
    const linesAfter = (label: string) =>
      [...output.matchAll(new RegExp(`^ +${label} +(.*)`, 'gm'))].map(([, rest]) => rest);

    before(async () => {
      output = await outputOf('shop', envWith({}));
    });

    it('answers each request through the provider that its header names, and lists the known ones', () => {
      expect(linesAfter('<')).to.deep.equal([
        '201 {"item":"chisel","amount":40,"status":"paid","paidBy":"card"}',
        '201 {"item":"bench","amount":900,"status":"paid","paidBy":"invoice, due in 30 days"}',
        '402 {"error":"Cards are accepted up to 500."}',
        '400 {"error":"Unknown payment method.","known":["card","invoice"]}',
        '200 [{"item":"chisel","paidBy":"card"},{"item":"bench","paidBy":"invoice, due in 30 days"}]',
      ]);
    });

    it('logs each payment through the interceptor', () => {
      const calls = ['CardPayments.charge(40)', 'InvoicePayments.charge(900)', 'CardPayments.charge(2400)'];
      expect(linesAfter('interceptor')).to.deep.equal(calls);
    });

    it("tracks each order's own changes through the mixin", () => {
      expect(linesAfter('mixin')).to.deep.equal([
        'the chisel order changed: {"status":"paid","paidBy":"card"}',
        'the bench order changed: {"status":"paid","paidBy":"invoice, due in 30 days"}',
      ]);
    });

    it("disposes each request's unit of work, rolls back the failed one, and disposes the store last", () => {
      const disposals = [0, 0, 1, 0].map((count) => `UnitOfWork disposed, ${count} order(s) rolled back`);
      expect(linesAfter('scope')).to.deep.equal(disposals);
      expect(output).to.match(/OrderStore disposed, holding 2 order\(s\)\n$/);
    });
  });

  describe('with --serve', () => {
    let shop: ChildProcess;
    let output = '';

    async function order(method: string, body: string): Promise<[number, string]> {
      const headers = { 'Content-Type': 'application/json', 'Payment-Method': method };
      const response = await fetch(/http:\/\/127\.0\.0\.1:\d+\/orders/.exec(output)![0], {
        method: 'POST',
        headers,
        body,
      });
      return [response.status, await response.text()];
    }

    before((ready) => {
      const env = envWith({ CARD_LIMIT: '50', INVOICE_DAYS: '14' });
      shop = spawn(process.execPath, [...commandFor('shop'), '--serve'], {
        cwd,
        env,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      const exitedEarly = () => ready(new Error(`The shop exited:\n${output}`));
      shop.on('exit', exitedEarly).stdout!.on('data', (chunk) => {
        output += chunk;
        if (!output.includes('Still serving') || !shop.listeners('exit').includes(exitedEarly)) return;
        shop.off('exit', exitedEarly);
        ready();
      });
    });
    after(() => shop.kill('SIGKILL'));

    it('stays up, with its settings from the environment', async () => {
      const saw = '{"item":"saw","amount":60}';
      expect(await order('card', saw)).to.deep.equal([402, '{"error":"Cards are accepted up to 50."}']);
      expect((await order('invoice', saw))[1]).to.include('due in 14 days');
    });

    it('explains a bad order, malformed JSON too', async () => {
      for (const body of ['{}', '[]', '{"item":"saw","amount":-1}', '{"item":"saw","amount":"1"}', '{"item":']) {
        const [status, answer] = await order('card', body);
        expect(status, body).to.equal(400);
        expect(JSON.parse(answer), body).to.have.keys('error');
      }
    });

    it('closes the server and then the container on Ctrl+C', async () => {
      shop.kill('SIGINT');
      expect(await once(shop, 'close')).to.deep.equal([0, null]);
      expect(output).to.match(/Closing the server, then the container\.\n.*OrderStore disposed.*\n$/);
    });
  });
});
