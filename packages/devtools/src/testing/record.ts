import { Session } from '../session.ts';
import { attach } from '../sources/attach.ts';
import { createShop } from './shop.ts';

/** A shop, and what a closed panel records of it. */
export function recordShop(maxCalls = 100) {
  const shop = createShop();
  const session = new Session(maxCalls, false);
  attach(shop.toolbox, session);
  return { ...shop, session, live: session.live };
}
