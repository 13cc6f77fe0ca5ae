/** A setting's text, and where it was found, such as `the variable SHOP_PORT`. */
export interface SettingText {
  readonly text: string;
  readonly place?: string;
}

/** Reads the settings of all of a container's modules as one whole, so that a list in one can hide another's. */
export interface SettingsReader {
  read(name: string): SettingText | undefined;
  /** A sentence on what the sources have in place of a missing setting, if they have anything like it. */
  hintFor(name: string): string | undefined;
}

/** What an `AppSettingsModule` has under {@link settingSourcesKey}. */
export interface SettingSources {
  /** In the order given. It is `undefined` if a subclass has a `readSetting` of its own, which must then be asked. */
  readonly sources: readonly object[] | undefined;
  readerOf(modules: readonly object[]): SettingsReader;
}

export const settingSourcesKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.settingSources');

export function settingSourcesOf(module: object): SettingSources | undefined {
  return (module as { [settingSourcesKey]?: SettingSources })[settingSourcesKey];
}

/** The key under which a source has a function from a key's path to the words for its place. */
export const settingPlaceKey: unique symbol = /* @__PURE__ */ Symbol.for('tenon-di.settingPlace');
