import { expect } from 'chai';
import { all, ContainerBuilder, keyed, lazy, subgraph, toDot, toMermaid, token, toText } from 'tenon-di';

const IPayments = token('IPayments');
const IMailer = token('IMailer');
class Log {}
class Tracking {}
class Card {
  constructor(log) {}
}
class Checkout {
  constructor(payments, log) {}
}
class Report {
  constructor(mailer) {}
}
class Admin {
  constructor(report, log) {}
}

function shop() {
  const builder = new ContainerBuilder();
  builder
    .register(Checkout, [keyed(IPayments, 'card'), lazy(Log)])
    .scoped('request')
    .withMixin(Tracking);
  builder.registerModule(function payments(builder) {
    builder
      .register(Card, [Log])
      .keyed(IPayments, 'card')
      .interceptedBy(function timing() {});
  });
  builder.register(Log).singleton();
  builder.register(Admin, [Report, Log]);
  builder.register(Report, [IMailer]);
  return builder.inspect();
}

/** A graph that has the text in every place that a user can name. */
function naming(text) {
  const service = token(text);
  const module = (builder) =>
    builder
      .registerFactory([], () => 1)
      .keyed(service, token(text))
      .keyed(service, service)
      .scoped(service);
  const builder = new ContainerBuilder().registerModule(Object.defineProperty(module, 'name', { value: text }));
  builder.register(Report, [keyed(service, service)]);
  return builder.inspect();
}

const namesIn = ({ nodes }) => nodes.map(({ name }) => name);

describe('drawings', () => {
  it('draws trees with lifetimes, keys, interceptors, mixins, modules and problems', () => {
    expect(toText(shop()).split('\n').slice(0, 13)).to.deep.equal([
      'Checkout  [scoped("request"); mixed with Tracking]',
      '├─ "card": Card  [transient; as IPayments; key "card"; intercepted by timing; from payments]',
      '│  └─ Log  [singleton]',
      '├─ lazy: Log (see above)',
      '└─ mixin: Tracking  [transient]',
      'Admin  [transient]',
      '├─ Report  [transient; problem 1: missing-service]',
      '│  └─ IMailer  [missing; problem 1: missing-service]',
      '└─ Log (see above)',
      '',
      'problem 1: missing-service',
      '  Report needs IMailer (parameter 1, "mailer"), which is not registered.',
      '    Admin -> Report -> IMailer',
    ]);
  });

  it('tells apart the registrations of one class, wherever it refers to them', () => {
    const builder = new ContainerBuilder();
    builder.register(Log).as(IPayments);
    builder.register(Log).as(IMailer);
    builder.register(Log).keyed(IMailer, 'bulk');
    builder.register(Checkout, [IPayments, IMailer]);
    builder.register(Card, [keyed(IMailer, 'bulk')]);
    builder.register(Admin, [IMailer, IPayments, keyed(IMailer, 'bulk')]);
    expect(toText(builder.inspect())).to.include(
      'Admin  [transient]\n├─ Log as IMailer (see above)\n├─ Log as IPayments (see above)\n' +
        '└─ "bulk": Log as IMailer key "bulk" (see above)\n',
    );
  });

  it('numbers registrations that are alike in name, services and keys', () => {
    const builder = new ContainerBuilder();
    builder.register(Log).singleton();
    builder.register(Log).scoped();
    builder.register(Card, [all(Log)]);
    builder.register(Report, [Log]);
    expect(toText(builder.inspect())).to.equal(
      'Card  [transient]\n├─ all: Log #1  [singleton]\n└─ all: Log #2  [scoped]\n' +
        'Report  [transient]\n└─ Log #2 (see above)\n',
    );
  });

  it('draws a loop that no root leads to', () => {
    const builder = new ContainerBuilder();
    builder.register(Card, [Report]);
    builder.register(Report, [Card]);
    expect(toText(builder.inspect())).to.match(/^Card .*circular.*\n└─ Report .*\n {3}└─ Card \(see above\)\n/);
  });

  it('draws every node of a very long chain, in short lines', () => {
    const builder = new ContainerBuilder();
    for (let link = 0; link < 20_000; link++)
      builder.registerFactory([lazy(`s${link + 1}`)], (next) => next).as(`s${link}`);
    builder.registerInstance(1).as('s20000');
    const lines = toText(builder.inspect()).split('\n');
    expect(lines.filter((line) => line.includes('['))).to.have.length(20_001);
    expect(lines.filter((line) => line.length > 120)).to.deep.equal([]);
  });

  it('draws a Mermaid flowchart with modules as boxes and deferred needs dashed', () => {
    const drawing = toMermaid(shop());
    expect(drawing).to.match(/^flowchart LR\n/);
    expect(drawing).to.match(/subgraph m\d\["payments"\]\n +n1\("<b>Card<\/b>.*intercepted by timing.*\n +end\n/);
    expect(drawing).to.include('n0 -.->|"lazy"| n2').and.include('n1 --> n2');
    expect(drawing)
      .to.match(/<b>IMailer<.*:::problem/)
      .and.match(/<b>Log<.*:::singleton/);
  });

  it('draws DOT with modules as clusters and deferred needs dashed', () => {
    const drawing = toDot(shop());
    expect(drawing).to.match(
      /subgraph cluster\d \{ label=<payments>\n +n1 .*<b>Card<\/b>.*intercepted by timing.*\n +\}\n/,
    );
    expect(drawing).to.include('n0 -> n2 [label=< lazy >] [style=dashed]').and.include('n1 -> n2\n');
    expect(drawing).to.match(/color="#dc2626".*<b>IMailer</);
  });

  for (const text of [
    'a"b',
    '<img src=x>',
    'x]y)z}|',
    '**b** `c`',
    '&amp; #35;',
    '%%{init}%%',
    "é'😀",
    'x\n y',
    '\x1b[0m\u202e',
  ]) {
    it(`keeps the name ${encodeURI(text)} as text`, () => {
      const shown = text.replace('\n', '\\n').replace('\x1b', '\\u001b').replace('\u202e', '\\u202e');
      const [plain, odd] = [naming('PLAIN'), naming(text)];
      expect(toText(odd)).to.equal(toText(plain).replaceAll('PLAIN', () => shown));

      const inMermaid = /<b>(.*?)<\/b>/.exec(toMermaid(odd))[1];
      expect(inMermaid).to.match(/^([a-z\d ,]|#\d+;)+$/i);
      expect(inMermaid.replace(/#(\d+);/g, (_, code) => String.fromCodePoint(code)).replaceAll('\u2060', '')).to.equal(
        shown,
      );
      expect(toMermaid(odd)).to.equal(toMermaid(plain).replaceAll('PLAIN', inMermaid));

      const inDot = /<b>(.*?)<\/b>/.exec(toDot(odd))[1];
      expect(inDot).to.match(/^([^&<>"\\]|&#\d+;|\\\\)+$/);
      expect(inDot.replace(/&#(\d+);/g, (_, code) => String.fromCodePoint(code)).replaceAll('\\\\', '\\')).to.equal(
        shown,
      );
      expect(toDot(odd)).to.equal(toDot(plain).replaceAll('PLAIN', inDot));
    });
  }

  it('parts the sequences that Mermaid acts on even inside a label', () => {
    const decoded = toMermaid(naming('$$x$$ \\n direction TB')).replace(/#(\d+);/g, (_, code) =>
      String.fromCodePoint(code),
    );
    expect(decoded).to.not.match(/\$\$|\\n|direction\s+TB/);
  });

  it('says what to pass when it gets a builder', () => {
    for (const draw of [toText, toMermaid, toDot, subgraph]) {
      expect(() => draw(new ContainerBuilder())).to.throw(`${draw.name}() needs a graph`);
    }
  });
});

describe('subgraph', () => {
  it('keeps a root, given as a class, a token or a name, and what is beneath it', () => {
    expect(namesIn(subgraph(shop(), { root: Checkout }))).to.deep.equal(['Checkout', 'Card', 'Log', 'Tracking']);
    expect(namesIn(subgraph(shop(), { root: IPayments }))).to.deep.equal(['Card', 'Log']);
    expect(subgraph(shop(), { root: 'Card' }).edges).to.have.length(1);
  });

  it("keeps only the root's own problems, numbered anew", () => {
    const builder = new ContainerBuilder();
    builder.register(Card, [Log]);
    builder.register(Report, [IMailer]);
    const { nodes, problems } = subgraph(builder.inspect(), { root: Report });
    expect(problems.map(({ path }) => path)).to.deep.equal([['Report', 'IMailer']]);
    expect(nodes.map((node) => node.problems)).to.deep.equal([[0], [0]]);
  });

  it('keeps the failure and the way to it', () => {
    expect(namesIn(subgraph(shop(), { problemsOnly: true }))).to.deep.equal(['Admin', 'Report', 'IMailer']);
    expect(namesIn(subgraph(shop(), { root: Checkout, problemsOnly: true }))).to.deep.equal([]);
  });

  it('suggests a near name for an unknown root', () => {
    expect(() => subgraph(shop(), { root: 'Chekout' })).to.throw('Did you mean "Checkout"?');
  });
});
