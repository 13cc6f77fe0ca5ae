import { expect } from 'chai';
import { outputOf, sectionsOf } from '../support/samples.js';

describe('samples/mixins', () => {
  let sections: string[][];

  before(async () => {
    sections = sectionsOf(await outputOf('mixins'), /^\S.*:\n/m);
  });

  it('gives two cats two states, or one with a singleton mixin', () => {
    expect(sections[0]).to.eql(['unregistered mixin: 1 and 0 meals', 'singleton mixin: 1 and 1 meals']);
  });

  it('intercepts the properties of host and mixin', () => {
    expect(sections[1]).to.eql([
      'set Person.name',
      'get Person.name',
      'set Tracking.changedBy',
      'get Tracking.changedBy',
      'changed by Ann',
    ]);
  });

  it('joins two windows, and a camera with a phone', () => {
    expect(sections.slice(2, 4)).to.eql([['[ Log in ] is one object: true'], ['on, click, ring']]);
  });

  it('refuses a gun with a camera until the conflict is settled', () => {
    expect(sections[4]!.join('\n')).to.contain('Gun and Camera both have "shoot"');
    expect(sections[4]!.at(-1)).to.equal('renamed: bang, click; the camera itself: click');
  });

  it('lets a host override a trait', () => {
    expect(sections[5]).to.eql([
      'Letters: c is at 2, contains B: false',
      'CaselessLetters: c is at 2, contains B: true',
    ]);
  });

  it('finds the methods of three composed objects by name', () => {
    expect(sections[6]).to.eql(['onKey: typed', 'onClick: clicked', 'onClose: closed']);
  });
});
