export { createOtelListener, type OtelOptions } from './listener.ts';
