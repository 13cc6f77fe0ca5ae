import type { TypeArgument } from 'tenon-di/generics';

export interface Db {
  query<Row>(sql: string, values?: unknown[]): Promise<{ rows: Row[] }>;
}

export interface Entity {
  readonly id: string;
}

export interface Repository<T extends Entity> {
  find(id: string): Promise<T | undefined>;
  all(): Promise<T[]>;
  save(entity: T): Promise<void>;
}

export const schema = 'create table documents (type text, id text, body jsonb, primary key (type, id))';

/** One class stores every entity. The name of its type argument tells them apart, and survives a minifier. */
export class SqlRepository<T extends Entity> implements Repository<T> {
  constructor(
    private readonly db: Db,
    private readonly type: TypeArgument<T>,
  ) {}

  async find(id: string): Promise<T | undefined> {
    const sql = 'select body from documents where type = $1 and id = $2';
    return (await this.db.query<{ body: T }>(sql, [this.type.name, id])).rows[0]?.body;
  }

  async all(): Promise<T[]> {
    const sql = 'select body from documents where type = $1 order by id';
    return (await this.db.query<{ body: T }>(sql, [this.type.name])).rows.map(({ body }) => body);
  }

  async save(entity: T): Promise<void> {
    const sql = 'insert into documents values ($1, $2, $3) on conflict (type, id) do update set body = $3';
    await this.db.query(sql, [this.type.name, entity.id, entity]);
  }
}
