import { currentScope } from 'tenon-di/ambient';
import { withScope } from 'tenon-di/fetch';
import { container } from '../../lib/container';

async function* tags() {
  for (let count = 0; count < 3; count++) yield Buffer.from(`${currentScope().tag};`);
}

export const GET = withScope(container, () => new Response(ReadableStream.from(tags())));
