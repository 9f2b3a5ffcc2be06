import { bedrock } from 'toolward/formats';
import { expect, test } from 'vitest';
import { assistant, codes, sendable, UNKNOWN, user } from '../../history/testing/fix.ts';

const go = { text: 'Go.' };
const call = (toolUseId, more) => ({ toolUse: { toolUseId, name: 'f', input: {}, ...more } });
const result = (toolUseId, content, more) => ({ toolResult: { toolUseId, content, ...more } });

test('fixes keep the turns alternating', () => {
  const fixed = sendable(bedrock, [user([go]), assistant([]), user([go]), assistant([call('a')]), user([go])]);
  const placeholder = result('a', [{ text: UNKNOWN }], { status: 'error' });
  expect(fixed).toEqual([user([go, go]), assistant([call('a')]), user([placeholder, go])]);
});

test('turns that never alternated are merged only when strict', () => {
  expect(codes(bedrock, [user([go]), user([go])])).toEqual([]);
  expect(sendable(bedrock, [user([go]), user([go])], { strict: true })).toEqual([user([go, go])]);
});

test.each([
  ['plain', [{ text: 'plain' }]],
  [{ n: 1 }, [{ text: '{"n":1}' }]],
  [{ json: { n: 1 }, more: 2 }, [{ text: '{"json":{"n":1},"more":2}' }]],
  [
    [{ json: [1] }, { json: { n: 1 } }],
    [{ text: '[1]' }, { json: { n: 1 } }],
  ],
  [null, [{ text: '(no content)' }]],
])('result content %j becomes blocks', (given, content) => {
  const fixed = sendable(bedrock, [user([go]), assistant([call('a')]), user([result('a', given)])]);
  expect(fixed[2]).toEqual(user([result('a', content)]));
});

test('a server tool is answered in its own message, and keeps its result under a new id', () => {
  const served = (id) => [user([go]), assistant([call(id, { type: 'server_tool_use' }), result(id, [go])]), user([go])];
  expect(codes(bedrock, served('s'))).toEqual([]);
  expect(sendable(bedrock, served('a b'))).toEqual(served('server1'));
});
