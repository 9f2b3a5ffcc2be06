// Ways in which storage, trimming, retries and model switches damage a history.

const ID_KEYS = /^(id|call_id|tool_call_id|tool_use_id|toolUseId|toolCallId)$/;
const BAD_IDS = ['', 'call_0', 'functions.look:0', 'x'.repeat(50), 'y'.repeat(70), 'fix000001', undefined];

/** Every `[object, key]` in a value whose key matches. */
function fields(value, pattern) {
  if (typeof value !== 'object' || !value) return [];
  return Object.keys(value).flatMap((key) => [
    ...(pattern.test(key) ? [[value, key]] : []),
    ...fields(value[key], pattern),
  ]);
}

function partsKey(message) {
  return ['tool_calls', 'parts', 'content'].find((key) => Array.isArray(message?.[key]));
}

const LIST_FAULTS = [
  (list, { below }) => list.splice(below(list.length), 1),
  (list, { below }) => {
    const at = below(list.length);
    list.splice(at, 0, structuredClone(list[at]));
  },
  (list, { below, pick }) => list.splice(below(list.length), 0, structuredClone(pick(list))),
  (list, { below }) => {
    const at = below(list.length);
    list.splice(at + 1, 0, ...list.splice(at, 1));
  },
  (list, { below }) => list.splice(below(list.length), 0, ...list.splice(below(list.length), 1)),
  (list, { below }) => list.splice(0, below(list.length) + 1),
  (list, { below }) => list.splice(below(list.length)),
];

/** Sets one field with a matching key to one of the values that `choose` offers for it. */
const spoil = (pattern, choose) => (messages, random) => {
  const [object, key] = random.pick(fields(messages, pattern)) ?? [{}, 'none'];
  object[key] = random.pick(choose(object[key]));
};

const FAULTS = [
  ...LIST_FAULTS,
  ...LIST_FAULTS.map((fault) => (messages, random) => {
    const message = random.pick(messages);
    const parts = message[partsKey(message)];
    if (parts?.length) fault(parts, random);
  }),
  // One message stored as two, and two as one.
  (messages, { below }) => {
    const at = below(messages.length);
    const key = partsKey(messages[at]);
    if (key) messages.splice(at + 1, 0, { ...messages[at], [key]: messages[at][key].splice(1) });
  },
  (messages, { below }) => {
    const at = below(messages.length);
    const key = partsKey(messages[at]);
    if (key && key === partsKey(messages[at + 1])) messages[at][key].push(...messages.splice(at + 1, 1)[0][key]);
  },
  // An id changed on both sides, one id throughout, and an id changed on one side.
  (messages, { pick }) => {
    const all = fields(messages, ID_KEYS);
    const ids = all.map(([object, key]) => object[key]);
    const [from, to] = [pick(ids), pick([pick(ids), pick(BAD_IDS)])];
    for (const [object, key] of all) if (object[key] === from) object[key] = to;
  },
  (messages) => {
    for (const [object, key] of fields(messages, ID_KEYS))
      if (key !== 'id' || !object.call_id) object[key] = 'c00000000';
  },
  spoil(/^role$/, (old) => (old === 'tool' ? [old] : ['user', 'assistant', 'system'])),
  spoil(ID_KEYS, () => BAD_IDS),
  spoil(/^(text|signature|thoughtSignature|encrypted_content)$/, () => ['', ' \n']),
  spoil(/^(summary|reasoning_content|toolName)$/, () => [undefined]),
  spoil(/^name$/, () => ['', 'a.b', 'n'.repeat(70), undefined]),
  spoil(/^(arguments|input|args)$/, () => ['{"n":1}', '{"n":', [1], { n: 2 }, null]),
  spoil(/^(response|output)$/, (old) => [JSON.stringify(old), [old], { old }, null]),
  (messages, { pick }) => {
    const message = pick(messages);
    const key = message.parts ? 'parts' : 'content';
    if (key in message) message[key] = typeof message[key] === 'string' ? pick(['', ' ', null]) : pick([[], null]);
  },
  (messages, { pick }) => {
    const results = fields(messages, /^(tool_call_id|tool_use_id|toolUseId)$/).filter(([it]) => 'content' in it);
    const [result = {}] = pick(results) ?? [];
    if (result.type !== 'web_search_tool_result') {
      result.content = pick(
        [null, { old: result.content }, [{ json: [result.content] }]].slice(0, result.toolUseId ? 3 : 2),
      );
    }
  },
];

/** A copy of a history with one to four faults, as it would come back from JSON. */
export function breakHistory(valid, random) {
  const messages = structuredClone(valid);
  for (let faults = 1 + random.below(4); faults-- && messages.length; ) random.pick(FAULTS)(messages, random);
  return JSON.parse(JSON.stringify(messages));
}
