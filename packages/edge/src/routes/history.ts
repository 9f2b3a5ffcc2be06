import { Hono } from 'hono';
import type { Format } from 'toolward/formats';
import { fixToolHistory, validateToolHistory } from 'toolward/history';
import { ROUTES } from '../api/routes.ts';
import { EdgeError } from '../http/edge-error.ts';
import { guarded } from '../http/guard.ts';
import type { Parts } from './parts.ts';

/** The routes by which callers check and mend histories. */
export function historyRoutes({ door, toolbox, inFormat }: Parts) {
  const { validateHistory, fixHistory } = ROUTES;

  function formatNamed(name: string | undefined): Format {
    const { format } = inFormat(name);
    if (format.history) return format;
    throw new EdgeError(400, 'UNKNOWN_FORMAT', `The ${format.name} format has no rules for histories.`);
  }

  return new Hono()
    .post(
      validateHistory.path,
      guarded(door, validateHistory, (c) => {
        const { messages, rules } = c.req.valid('json');
        return c.json(validateToolHistory(messages, { rules, format: formatNamed(c.req.valid('query').format) }), 200);
      }),
    )

    .post(
      fixHistory.path,
      guarded(door, fixHistory, (c) => {
        const { messages, mode = 'sendable', ...options } = c.req.valid('json');
        const format = formatNamed(c.req.valid('query').format);
        return c.json(fixToolHistory(messages, { ...options, mode, format, onEvent: toolbox.publish }), 200);
      }),
    );
}
