import { remoteTools } from 'toolward/edge';

// All that a page needs of this entry.
console.log(await remoteTools({ url: '/agent' }));
