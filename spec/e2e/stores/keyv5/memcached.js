import KeyvMemcache from '@keyv/memcache';
import { Keyv } from 'keyv';

export function storeAt(address) {
  return new Keyv({ store: new KeyvMemcache(address) });
}
