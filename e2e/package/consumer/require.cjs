const assert = require('node:assert');

// Every entry that needs no peer.
const entries = ['', '/formats', '/calls', '/retry', '/output', '/history', '/devtools', '/devtools/script'];
for (const entry of entries) assert.ok(Object.keys(require(`toolward${entry}`)).length, entry);
console.log(`require() loads ${entries.length} entries.`);
