export { mountDevtools } from './mount.tsx';
export type { Trace } from './trace/read-trace.ts';
export type { Devtools, DevtoolsOptions, DevtoolsSource, FeedSource } from './types.ts';
