import { toStandardJsonSchema } from '@valibot/to-json-schema';
import { ContainerBuilder, setting, token, TypedSettingsModule } from 'tenon-di';
import * as v from 'valibot';
import * as z from 'zod';

class Server {
  constructor(
    readonly port: number,
    readonly level: 'debug' | 'info',
  ) {}
}

const builder = new ContainerBuilder();
const level = setting('level', v.picklist(['debug', 'info']));
builder.register(Server, [setting('port', z.string().transform(Number)), level]);
builder.register(Server, [setting('port', (text) => text.length), level]);
// @ts-expect-error The schema's output is a string.
builder.register(Server, [setting('port', z.string()), level]);
// @ts-expect-error The schema's output may be undefined.
builder.register(Server, [setting('port', z.number().optional()), level]);

const Config = token<{ port: number }>('Config');
builder.registerModule(new TypedSettingsModule(Config, z.object({ port: z.number().default(80) }), { prefix: 'web' }));
builder.registerModule(new TypedSettingsModule(Config, toStandardJsonSchema(v.object({ port: v.number() }))));
builder.registerModule(new TypedSettingsModule('config', z.object({})));
// @ts-expect-error The schema does not give what the service stands for.
new TypedSettingsModule(Config, z.object({ port: z.string() }));
