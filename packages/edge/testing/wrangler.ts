export { startWorker } from '../../../scripts/wrangler.ts';
