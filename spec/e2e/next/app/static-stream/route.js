// `next build` calls this route, with a proxy of the request.
export const dynamic = 'force-static';
export { GET } from '../stream/route';
