import { ROUTES, type RouteSpec } from './routes.ts';
import { error } from './schemas.ts';

function json(schema: object): object {
  return { 'application/json': { schema } };
}

function parameters(place: string, schemas: Record<string, object> = {}): object[] {
  return Object.entries(schemas).map(([name, schema]) => ({ name, in: place, required: place === 'path', schema }));
}

function operation(operationId: string, spec: RouteSpec): object {
  const { path, summary, role, query, headers, body, response } = spec;
  const inPath = Object.fromEntries(Array.from(path.matchAll(/:(\w+)/g), ([, name]) => [name, { type: 'string' }]));
  const success = response ? json(response) : { 'text/event-stream': { schema: { type: 'string' } } };
  const statuses = {
    200: 'Success.',
    ...((query || body) && { 400: 'The request is malformed.' }),
    ...(role && { 401: 'The sender is not known.', 403: `The sender is no ${role}, or may not do this.` }),
    ...(body && { 413: 'The body is too large.' }),
    ...spec.statuses,
  };
  const responses = Object.entries(statuses).map(([status, description]) => [
    status,
    { description, content: Number(status) < 400 ? success : json({ $ref: '#/components/schemas/Error' }) },
  ]);
  return {
    operationId,
    summary,
    tags: [role ?? 'public'],
    security: role ? [{ bearer: [] }] : [],
    parameters: [...parameters('path', inPath), ...parameters('query', query), ...parameters('header', headers)],
    ...(body && { requestBody: { required: true, content: json(body) } }),
    responses: Object.fromEntries(responses),
  };
}

/** The OpenAPI document of the app at `url`. It names no tool, so it needs no token. */
export function openApiDocument(url: string): Record<string, unknown> {
  const paths = Object.entries(ROUTES).map(([id, spec]) => [
    spec.path.replace(/:(\w+)/g, '{$1}'),
    { [spec.method]: operation(id, spec) },
  ]);
  return {
    openapi: '3.1.0',
    info: { title: 'toolward', version: '1' },
    servers: [{ url }],
    paths: Object.fromEntries(paths),
    components: { schemas: { Error: error }, securitySchemes: { bearer: { type: 'http', scheme: 'bearer' } } },
  };
}
