export { type DurableEventsOptions, durableEvents } from './durable-events.ts';
export { type DurableStoreOptions, durableStore } from './durable-store.ts';
export { ToolwardEvents } from './events-object.ts';
export { ToolwardStore } from './store-object.ts';
