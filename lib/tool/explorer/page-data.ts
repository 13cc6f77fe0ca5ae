// What the command puts into the page. Every text is ready to show, and a number is a position in one of the lists.

export interface PageData {
  /** The file that the wiring came from. */
  readonly title: string;
  readonly services: readonly ServiceData[];
  readonly needs: readonly NeedData[];
  /** Problems, then slips, then advice. */
  readonly findings: readonly FindingData[];
}

export interface ServiceData {
  readonly name: string;
  /** What the address bar calls it. Unlike a position, it lasts when other services come and go. */
  readonly address: string;
  /** Such as `as IPayments` and `key "card"`. */
  readonly exposure: readonly string[];
  /** Such as `scoped("request") factory`. */
  readonly lifetime: string;
  readonly colour: 'singleton' | 'scoped' | 'transient' | 'missing';
  readonly module: string | undefined;
  readonly interceptors: readonly string[];
  readonly mixins: readonly string[];
}

export interface NeedData {
  readonly from: number;
  readonly to: number;
  readonly parameter: string | undefined;
  /** The role, the relationships and the key. It is empty for a plain parameter. */
  readonly how: string;
  readonly isDeferred: boolean;
}

export interface FindingData {
  readonly severity: 'problem' | 'slip' | 'warning';
  readonly code: string;
  readonly message: string;
  /** The services that take part, beginning with the one to look at. */
  readonly services: readonly number[];
  /** It concerns only one of those services, and the graph does not tell which. */
  readonly isAmbiguous: boolean;
}
