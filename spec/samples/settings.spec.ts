import { expect } from 'chai';
import { outputOf } from '../support/samples.js';

describe('the settings sample', () => {
  let programs: string;
  let failure: string;

  before(async () => {
    const output = await outputOf('settings');
    [programs = '', failure = ''] = output.split('With three settings missing and two malformed:');
  });

  it('takes settings and a named number by parameter name, with the later file winning', () => {
    expect(programs).to.include('Web app: mail goes to mail.example.com:587, with 3 retries');
  });

  it('traces the query, and gives it a logger named after it', () => {
    expect(programs).to.include('  calling OrdersQuery.run\n  [OrdersQuery] reading the table orders\n');
  });

  it('serves a web app and a worker from one module', () => {
    expect(programs).to.match(/^Web app:[^]*gets a new query\nWorker:[^]*gets the same query\n/);
  });

  it('names five bad settings in one error, each with its class', () => {
    const named = [...failure.matchAll(/^\d\. (\w+) .*?setting "(\w+)"/gm)].map(
      ([, owner, name]) => `${owner} ${name}`,
    );
    expect(named).to.eql([
      'Mailer smtpHost',
      'Mailer smtpPort',
      'OrdersQuery ordersTable',
      'Payments timeoutSeconds',
      'Payments sandbox',
    ]);
  });

  it('shows the spellings that were tried, and no value', () => {
    expect(failure).to.include('"SMTP_HOST"').and.include('"ORDERS_TABLE"');
    expect(failure).not.to.match(/1,5|maybe/);
  });
});
