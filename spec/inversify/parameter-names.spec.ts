import { expect } from 'chai';
import { inject } from 'inversify';
import { AppSetting, AppSettingsModule, optional, parameter } from 'tenon-di';
import { InversifyModule } from 'tenon-di/inversify';
import { build, repeatedly } from '../support/wiring.js';

describe('A minified class with Inversify decorators, whose parameters another module names', () => {
  class Dojo {
    constructor(
      @inject(AppSetting) readonly a: AppSetting,
      @inject('size') readonly b: number,
      @inject('weapon') readonly c: string,
    ) {}
  }
  const dependencies = [parameter('dojoName', AppSetting), parameter('size'), optional(parameter('weapon', String))];
  const naming = {
    attachToRegistration: (each) => each.implementation === Dojo && each.withDefaults({ dependencies }),
  };

  it('keeps those names, while the decorators choose the services, in either order of the modules', () => {
    for (const modules of [
      [naming, new InversifyModule()],
      [new InversifyModule(), naming],
    ]) {
      const container = build((b) => {
        for (const module of [...modules, new AppSettingsModule({ dojoName: 'North' })]) b.registerModule(module);
        b.registerInstance('bow').as('weapon');
        b.register(Dojo).withParameter('size', 4);
      });
      repeatedly(() => {
        const { a, b, c } = container.resolve(Dojo);
        expect([a.value, b, c]).to.eql(['North', 4, 'bow']);
        expect(container.resolve(Dojo, { weapon: 'staff' }).c).to.equal('staff');
      });
    }
  });
});
