import type { Context, Handler } from 'hono';
import { fromJsonSchema, type Infer, type Reply } from 'toolward';
import type { RouteSpec } from '../api/routes.ts';
import type { Auth, Identity, Role } from '../auth.ts';
import { authenticate } from './authenticate.ts';
import { limitBody, readJson } from './body.ts';
import { EdgeError } from './edge-error.ts';

const MAX_ISSUES_TOLD = 5;

/** What decides whether a request gets in. */
export interface Door {
  auth: Auth;
  origins: readonly string[];
  maxBodyBytes: number;
}

type Demands = Pick<RouteSpec, 'query' | 'body'> & { role: Role };
type PathOf<Spec> = Spec extends { path: infer Path extends string } ? Path : string;
type Guarded = { Variables: { edgeIdentity: Identity } };
/** An SDK's response is an interface, which fits `Reply` but no type that is inferred from a schema. */
type WithReply<Json> = { [Key in keyof Json]: Key extends 'reply' ? Reply : Json[Key] };
type Body<Spec> = Spec extends { body: infer Schema } ? { json: WithReply<Infer<Schema>> } : object;
type Query<Spec> = Spec extends { query: infer Schemas } ? { [Name in keyof Schemas]?: Infer<Schemas[Name]> } : never;
type Input<Spec> = {
  in: Body<Spec> & (Spec extends { query: object } ? { query?: Query<Spec> } : object);
  out: Body<Spec> & { query: Query<Spec> };
};

/** Checks values against `schema`, and throws a 400 that names what is wrong in `part` of the request. */
function checker(part: string, schema: object): (value: unknown) => object {
  const { validate } = fromJsonSchema(schema)['~standard'];
  return (value) => {
    const { issues } = validate(value) as { issues?: { message: string; path?: PropertyKey[] }[] };
    if (!issues) return value as object;
    const problems = issues
      .slice(0, MAX_ISSUES_TOLD)
      .map(({ message, path = [] }) => `${[part, ...path].join('.').slice(0, 200)}: ${message}`);
    throw new EdgeError(400, 'INVALID_REQUEST', problems.join('; '));
  };
}

/**
 * Lets a request reach `handler` only as its route's spec says: the role first, then the body's size, then its schemas.
 * It is no middleware, since Hono has less to do for a route with a single handler.
 */
export function guarded<const Spec extends Demands, Answer extends Response | Promise<Response>>(
  { auth, origins, maxBodyBytes }: Door,
  { role, query, body }: Spec,
  handler: (c: Context<Guarded, PathOf<Spec>, Input<Spec>>) => Answer,
): Handler<Guarded, PathOf<Spec>, Input<Spec>, Promise<Awaited<Answer>>> {
  const checkQuery = query && checker('query', { type: 'object', properties: query });
  const checkBody = body && checker('body', body);
  return async (c: Context): Promise<Awaited<Answer>> => {
    c.set('edgeIdentity', await authenticate(c, role, auth, origins));
    if (checkQuery) c.req.addValidatedData('query', checkQuery(c.req.query()));
    if (c.req.method !== 'GET') await limitBody(c, maxBodyBytes);
    if (checkBody) c.req.addValidatedData('json', checkBody(await readJson(c)));
    // Through Hono's setter, which keeps the headers that `auth` has put on `c.res`.
    c.res = await handler(c);
    return c.res as Awaited<Answer>;
  };
}
