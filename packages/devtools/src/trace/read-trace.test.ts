import { expect, test } from 'vitest';
import version1 from '../testing/trace-v1.json?raw';
import { loadTrace } from './read-trace.ts';

const file = (...parts: (string | number[])[]) =>
  new Blob(parts.map((part) => (typeof part === 'string' ? part : Uint8Array.from(part))));
const utf16 = (text: string, bigEndian = false) =>
  text.split('').flatMap((unit) => {
    const bytes = [unit.charCodeAt(0) & 255, unit.charCodeAt(0) >> 8];
    return bigEndian ? bytes.reverse() : bytes;
  });

// This file was written by the first release. Never change it: add one for each new version.
test.each(
  Object.entries({
    text: version1,
    'text with a byte-order mark': `\uFEFF${version1}`,
    object: JSON.parse(version1),
    'UTF-8 with a byte-order mark and CRLF': file('\uFEFF', version1.replaceAll('\n', '\r\n')),
    'UTF-16LE': file(utf16(`\uFEFF${version1}`)),
    'UTF-16BE': file(utf16(`\uFEFF${version1}`, true)),
    'UTF-16LE without a mark': file(utf16(version1)),
    'UTF-16BE without a mark': file(utf16(version1, true)),
  }),
)('version 1 opens whole as %s', async (_, input) => {
  const { entries, malformed } = await loadTrace(input);
  expect(entries.map(({ event }) => event)).toEqual(JSON.parse(version1).events);
  expect(malformed).toBe(0);
});

test.each([
  ['it is empty', file(' \n')],
  ['cut short', version1.slice(0, 500)],
  ['not a trace', '[{"role":"user"}]'],
  ['not a trace', 'null'],
  ['version 2 trace', { format: 'toolward-trace', version: 2 }],
  ['"version"', { format: 'toolward-trace', version: '1', events: [] }],
  ['"events"', { format: 'toolward-trace', version: 1, events: {} }],
  ['gzip', file([0x1f, 0x8b, 8, 0])],
  ['zip archive', file('PK', [3, 4])],
  ['not valid UTF-8', file('{"a":"', [0xe9], '"}')],
  ['not valid UTF-16LE', file([0xff, 0xfe, 0x7b])],
  ['binary', file([0xff, 0xfe, 0, 0, 0x7b, 0, 0, 0])],
])('a refusal names its cause: %s', async (cause, input) => {
  await expect(loadTrace(input)).rejects.toThrow(cause);
});

test('malformed events are counted, and those of a later release are passed over', async () => {
  const events = [null, { type: 'call.start', time: 1 }, { type: 'novel' }, { type: 'store.error', time: 7 }];
  const trace = await loadTrace({ format: 'toolward-trace', version: 1, events });
  expect(trace).toMatchObject({ entries: { length: 1 }, malformed: 2, exportedAt: 7 });
});
