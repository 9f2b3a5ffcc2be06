import { mainJob } from './main-job.js';

console.log(await mainJob());
