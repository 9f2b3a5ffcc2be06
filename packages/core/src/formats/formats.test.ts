import { createToolbox, defineTool } from 'toolward';
import * as formats from 'toolward/formats';
import { validateToolHistory } from 'toolward/history';
import { describe, expect, test } from 'vitest';
import { parseLines } from '../testing/json-lines.ts';
import fieldStreams from './testing/field-streams.jsonl?raw';
import { FORMATS, outcomes, streamOf, toolboxFor, tools } from './testing/toolbox.ts';

const find = { id: 'aaaaaaaa1', name: 'find', args: '{"query":"tide tables"}' };
const any = { id: 'aaaaaaaa2', name: 'any', args: '{"ids":[310,31]}' };
const found = ['find', { query: 'tide tables' }];

const USER = {
  gemini: { role: 'user', parts: [{ text: 'Hi' }] },
  bedrock: { role: 'user', content: [{ text: 'Hi' }] },
};

describe.each(FORMATS)('$name', ({ name, format, provider }) => {
  const toolbox = toolboxFor(format);
  const whole = provider.whole('Looking.', [find, any]);
  const chunks = provider.stream('Looking.', [find, any]);

  function expectSendable(messages) {
    const history = [USER[name] ?? { role: 'user', content: 'Hi' }, ...messages];
    const rules = { strict: true, thoughtSignatures: true };
    expect(validateToolHistory(history, { format, rules })).toMatchObject({ valid: true });
  }

  test('is named as it is exported', () => expect(formats).toHaveProperty(name, format));

  test('a stream gives the same turn as the whole reply, and neither is changed', async () => {
    const before = structuredClone([whole, chunks]);
    const said = [];
    const streamed = await toolbox.run(streamOf(chunks), { onText: (text) => said.push(text) });
    expect(outcomes(streamed.calls)).toEqual([found, ['any', { ids: [310, 31] }]]);
    expect(said).toEqual(['Looking', '.']);
    expect(streamed.messages).toEqual((await toolbox.run(whole)).messages);
    expect(JSON.stringify(streamed.messages)).toContain('found tide tables');
    expectSendable(streamed.messages);
    expect([whole, chunks]).toEqual(before);
  });

  test('reads its own assistant turn', async () => {
    const { messages } = await toolbox.run(whole);
    const reply = name === 'openaiResponses' ? messages.slice(0, -2) : messages[0];
    expect(outcomes(await toolbox.check(reply))).toEqual(outcomes(await toolbox.check(whole)));
  });

  test.each(['whole', 'stream'])(
    'the token limit cuts a call with empty arguments, not its sibling (%s)',
    async (how) => {
      const reply = provider[how]('Looking.', [find, { ...any, args: '{}' }], true);
      const turn = await toolbox.run(how === 'stream' ? streamOf(reply) : reply);
      expect(outcomes(turn.calls)).toEqual([found, 'CUT_OFF']);
      expectSendable(turn.messages);
    },
  );

  test('wherever the connection drops, a call runs whole or not at all, and the turn is sendable', async () => {
    const complete = outcomes(await toolbox.check(whole));
    for (let length = 0; length <= chunks.length; length++) {
      const turn = await toolbox.run(streamOf(chunks.slice(0, length)));
      const got = outcomes(turn.calls);
      expect(got.slice(0, -1)).toEqual(complete.slice(0, Math.max(got.length - 1, 0)));
      if (!got.length) continue;
      expect([complete[got.length - 1], 'CUT_OFF']).toContainEqual(got.at(-1));
      expectSendable(turn.messages);
    }
  });

  test('an error event keeps the calls before it, and is thrown when there are none', async () => {
    const error = { type: 'error', error: { message: 'Overloaded' } };
    const first = provider
      .stream('', [find])
      .filter((chunk) => !/finish|stop_?reason"?:"|response.completed/i.test(JSON.stringify(chunk)));
    expect(outcomes(await toolbox.check(streamOf([...first, error])))).toEqual([found]);
    await expect(toolbox.check(streamOf([chunks[0], error]))).rejects.toThrow('Overloaded');
    await expect(toolbox.check(streamOf([null, error]))).rejects.toThrow('Overloaded');
  });

  test('refused calls, repeated ids and blank text still make a sendable turn', async () => {
    const turn = await toolbox.run(provider.whole(' ', [find, { ...find, name: 'no such', args: '[1]' }]));
    expect(outcomes(turn.calls)).toEqual([found, 'UNKNOWN_TOOL']);
    expectSendable(turn.messages);
  });

  test('a call leaked into the text becomes a native one', async () => {
    const leak = 'Looking. <tool_call>{"name":"find","arguments":{"query":"tide tables"}}</tool_call>';
    const turn = await toolboxFor(formats.withTextCalls(format)).run(provider.whole(leak, []));
    expect(outcomes(turn.calls)).toEqual([found]);
    expect(JSON.stringify(turn.messages)).toContain('Looking.');
    expect(JSON.stringify(turn.messages)).not.toContain('<tool_call>');
    expectSendable(turn.messages);
  });

  test('media is shown where the provider takes it, and mentioned where not', async () => {
    const { messages } = await toolbox.run(provider.whole('Hm.', [{ ...any, name: 'snap', args: '{}' }]));
    const wire = JSON.stringify(messages.at(-1));
    const hidden = { openai: 2, mistral: 2, deepseek: 2, aiSdk: 0 }[name] ?? 1;
    expect(/AQID|"0":1,"1":2,"2":3/.test(wire)).toBe(hidden < 2);
    expect(Number(/(\d) attached/.exec(wire)?.[1] ?? 0)).toBe(hidden);
  });

  test('stops reading a stream that is past the limit', async () => {
    const small = createToolbox({ tools, format, limits: { maxReplyChars: 500 } });
    const long = provider.stream('', [{ ...find, args: JSON.stringify({ query: 'x'.repeat(600) }) }]);
    expect(outcomes(await small.check(streamOf(long)))).toEqual(['LIMIT_EXCEEDED']);
  });

  test('refuses the replies of other formats by name', async () => {
    for (const other of FORMATS.filter((each) => each.provider !== provider)) {
      const reply = other.provider.whole('Looking.', [find]);
      const { messages } = await toolboxFor(other.format).run(reply);
      const message = other.name === 'openaiResponses' ? messages.slice(0, -1) : messages[0];
      for (const foreign of [reply, message, streamOf(other.provider.stream('Looking.', [find])), {}, 'Hi']) {
        await expect(toolbox.check(foreign), other.name).rejects.toThrow(`of the ${name} format`);
      }
    }
  });
});

// Streams in the shape of public bug reports. The expected calls are model-labelled.
const cases = parseLines(fieldStreams);

test.each(cases)('field stream: $id', async ({ tools, format, chunks, expect: { calls } }) => {
  const toolbox = createToolbox({
    tools: tools.map(defineTool),
    format: FORMATS.find(({ name }) => name === format).format,
  });
  const accepted = (await toolbox.check(streamOf(chunks))).filter((call) => call.ok);
  expect(accepted.map(({ name, args }) => ({ name, args }))).toEqual(calls);
});
