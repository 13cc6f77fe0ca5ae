import KeyvRedis from '@keyv/redis';
import { Keyv } from 'keyv';

export { createClient } from '@keyv/redis';

export function storeAt(url, throwOnErrors) {
  return new Keyv(new KeyvRedis(url, { throwOnErrors }));
}
