/** Replies of each provider, whole and streamed, written from their API references and SDK types. */

/** A call for a reply to make. `args` is JSON text. */
export interface Call {
  id: string;
  name: string;
  args: string;
}

/** `cut` ends the reply at the token limit. */
export interface Provider {
  whole(text: string, calls: Call[], cut?: boolean): object;
  stream(text: string, calls: Call[], cut?: boolean): object[];
}

const pieces = (text: string): string[] => text.match(/.{1,7}/gs) ?? [];

const chatReason = (calls: Call[], cut = false): string => (cut ? 'length' : calls.length ? 'tool_calls' : 'stop');

export const chat: Provider = {
  whole(content, calls, cut) {
    const tool_calls = calls.map(({ id, name, args }) => ({
      id,
      type: 'function',
      function: { name, arguments: args },
    }));
    const message = { role: 'assistant', content, refusal: null, annotations: [], ...(calls.length && { tool_calls }) };
    return { choices: [{ index: 0, message, finish_reason: chatReason(calls, cut) }] };
  },
  stream(text, calls, cut) {
    const deltas = [
      ...pieces(text).map((content) => ({ role: 'assistant', content })),
      ...calls.flatMap(({ id, name, args }, index) => [
        { tool_calls: [{ index, id, type: 'function', function: { name, arguments: '' } }] },
        ...pieces(args).map((piece) => ({ tool_calls: [{ index, function: { arguments: piece } }] })),
      ]),
    ];
    return [
      ...deltas.map((delta) => ({ choices: [{ index: 0, delta }] })),
      { choices: [{ index: 0, delta: {}, finish_reason: chatReason(calls, cut) }] },
      { choices: [], usage: { total_tokens: 9 } },
    ];
  },
};

function responsesOutput(text: string, calls: Call[], cut = false) {
  const content = [{ type: 'output_text', text, annotations: [] }];
  return {
    message: { type: 'message', id: `msg_${calls[0]?.id}`, role: 'assistant', status: 'completed', content },
    items: calls.map(({ id, name, args }, at) => {
      const status = cut && at === calls.length - 1 ? 'incomplete' : 'completed';
      return { type: 'function_call', id: `fc_${id}`, call_id: id, name, arguments: args, status };
    }),
  };
}

export const responses: Provider = {
  whole(text, calls, cut) {
    const { message, items } = responsesOutput(text, calls, cut);
    return { object: 'response', status: cut ? 'incomplete' : 'completed', output: [message, ...items] };
  },
  stream(text, calls, cut) {
    const { message, items } = responsesOutput(text, calls, cut);
    const events = (item: { id: string }, output_index: number, empty: object, kind: string, body: string) => [
      { type: 'response.output_item.added', output_index, item: { ...item, ...empty, status: 'in_progress' } },
      ...pieces(body).map((delta) => ({ type: `response.${kind}.delta`, output_index, item_id: item.id, delta })),
      { type: 'response.output_item.done', output_index, item },
    ];
    return [
      { type: 'response.created', response: { status: 'in_progress', output: [] } },
      ...events(message, 0, { content: [] }, 'output_text', text),
      ...items.flatMap((item, at) =>
        events(item, at + 1, { arguments: '' }, 'function_call_arguments', item.arguments),
      ),
      { type: cut ? 'response.incomplete' : 'response.completed', response: responses.whole(text, calls, cut) },
    ];
  },
};

const claudeReason = (calls: Call[], cut = false): string =>
  cut ? 'max_tokens' : calls.length ? 'tool_use' : 'end_turn';

export const messages: Provider = {
  whole: (text, calls, cut) => ({
    type: 'message',
    role: 'assistant',
    content: [
      { type: 'text', text },
      ...calls.map(({ id, name, args }) => ({ type: 'tool_use', id, name, input: JSON.parse(args) })),
    ],
    stop_reason: claudeReason(calls, cut),
  }),
  stream(text, calls, cut) {
    const block = (index: number, content_block: object, deltas: object[]) => [
      { type: 'content_block_start', index, content_block },
      ...deltas.map((delta) => ({ type: 'content_block_delta', index, delta })),
      { type: 'content_block_stop', index },
    ];
    const textDeltas = pieces(text).map((piece) => ({ type: 'text_delta', text: piece }));
    return [
      { type: 'message_start', message: { type: 'message', role: 'assistant', content: [], stop_reason: null } },
      ...block(0, { type: 'text', text: '' }, textDeltas),
      ...calls.flatMap(({ id, name, args }, at) => {
        const deltas = pieces(args).map((partial_json) => ({ type: 'input_json_delta', partial_json }));
        return block(at + 1, { type: 'tool_use', id, name, input: {} }, deltas);
      }),
      { type: 'message_delta', delta: { stop_reason: claudeReason(calls, cut) } },
      { type: 'message_stop' },
    ];
  },
};

export const candidate = (parts: object[], finishReason?: string): object => ({
  candidates: [{ index: 0, content: { role: 'model', parts }, finishReason }],
});

const callParts = (calls: Call[]): object[] =>
  calls.map(({ name, args }, at) => ({
    functionCall: { name, args: JSON.parse(args) },
    ...(!at && { thoughtSignature: 'c2ln' }),
  }));

export const generateContent: Provider = {
  whole: (text, calls, cut) => candidate([{ text }, ...callParts(calls)], cut ? 'MAX_TOKENS' : 'STOP'),
  stream: (text, calls, cut) => [
    ...[...pieces(text).map((piece) => ({ text: piece })), ...callParts(calls)].map((part) => candidate([part])),
    candidate([{ text: '' }], cut ? 'MAX_TOKENS' : 'STOP'),
  ],
};

export const converse: Provider = {
  whole(text, calls, cut) {
    const uses = calls.map(({ id, name, args }) => ({ toolUse: { toolUseId: id, name, input: JSON.parse(args) } }));
    return {
      output: { message: { role: 'assistant', content: [{ text }, ...uses] } },
      stopReason: claudeReason(calls, cut),
    };
  },
  stream: (text, calls, cut) => [
    { messageStart: { role: 'assistant' } },
    ...pieces(text).map((piece) => ({ contentBlockDelta: { contentBlockIndex: 0, delta: { text: piece } } })),
    ...calls.flatMap(({ id, name, args }, at) => [
      { contentBlockStart: { contentBlockIndex: at + 1, start: { toolUse: { toolUseId: id, name } } } },
      ...pieces(args).map((input) => ({
        contentBlockDelta: { contentBlockIndex: at + 1, delta: { toolUse: { input } } },
      })),
      { contentBlockStop: { contentBlockIndex: at + 1 } },
    ]),
    { messageStop: { stopReason: claudeReason(calls, cut) } },
    { metadata: { usage: { totalTokens: 9 } } },
  ],
};

const toolCall = ({ id, name, args }: Call): object => ({
  type: 'tool-call',
  toolCallId: id,
  toolName: name,
  input: JSON.parse(args),
});

export const sdkResult: Provider = {
  whole: (text, calls, cut) => ({
    responseMessages: [{ role: 'assistant', content: [{ type: 'text', text }, ...calls.map(toolCall)] }],
    finishReason: cut ? 'length' : 'tool-calls',
  }),
  stream: (text, calls, cut) => [
    { type: 'start-step' },
    ...pieces(text).map((piece) => ({ type: 'text-delta', id: 't', text: piece })),
    ...calls.flatMap((call, at) => [
      { type: 'tool-input-start', id: call.id, toolName: call.name },
      ...pieces(call.args).map((delta) => ({ type: 'tool-input-delta', id: call.id, delta })),
      ...(cut && at === calls.length - 1 ? [] : [toolCall(call)]),
    ]),
    { type: 'finish', finishReason: cut ? 'length' : 'tool-calls' },
  ],
};
