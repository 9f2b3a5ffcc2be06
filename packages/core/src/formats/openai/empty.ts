import { isObject, type JsonObject } from '../../base/object.ts';
import { reasonOfChoice, stoppedShort } from '../shared/endings.ts';
import { holdsOnly, isFiller } from '../shared/wire.ts';

const ABOUT_A_CHOICE = /^(index|(native_)?finish_?reason|stop_reason|content_filter_results)$/i;
/** Where other APIs keep a reply. A gateway may put empty `choices` beside it. */
const REPLY_KEYS = ['message', 'content', 'tool_calls', 'response', 'output', 'candidates'];

/** Whether a body is a completion without a message, as a filter or an overloaded server sends one. */
export function isEmptyCompletion(body: JsonObject): boolean {
  const { choices, object } = body;
  const isListed = Array.isArray(choices);
  if (isListed && choices.length) return isObject(choices[0]) && isEmptyChoice(choices[0]);
  if (!isListed && (choices || object !== 'chat.completion')) return false;
  return REPLY_KEYS.every((key) => isFiller(body[key]));
}

function isEmptyChoice(choice: JsonObject): boolean {
  // A chunk or a text completion has something else in the place of a message.
  if (choice.message || choice.delta || choice.text) return false;
  return stoppedShort(reasonOfChoice(choice)) || holdsOnly(choice, ABOUT_A_CHOICE);
}
