import 'reflect-metadata';
import * as inversify8 from 'inversify';
import * as inversify5 from 'inversify5';
import * as inversify6 from 'inversify6';
import * as inversify7 from 'inversify7';
import * as inversify70 from 'inversify70';
import * as inversify79 from 'inversify79';

/** The real packages, by version. Their decorators have the same names, so all are typed as the newest. */
export const versions = Object.entries({
  '5.1': inversify5,
  '6.2': inversify6,
  '7.0': inversify70,
  '7.9': inversify79,
  '7.11': inversify7,
  '8.3': inversify8,
}).map(([version, library]) => ({
  version,
  major: parseInt(version),
  library: library as unknown as typeof inversify8 & { targetName: typeof inversify8.named },
}));
