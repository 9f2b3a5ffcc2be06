import { type JsonObject, setKey } from '../../base/object.ts';
import type { ToolSpec } from '../../formats/format.ts';
import { type Cursor, fail, failCutOff, failExpecting, matchesAt, take } from '../cursor.ts';
import { isEqual } from '../equal.ts';
import { readValue } from '../value.ts';
import { parametersOf, typesOf } from './parameters.ts';

const PARAMETER =
  /<(?:\w{1,20}:|[|｜]DSML[|｜])?param(?:eter)?(?<style>=|\s+name=)["']?(?<key>[^"'<>\n]{1,128})["']?(?<attributes>[^<>]{0,80})>|<arg_key>(?<glm>[^<]{1,128})<\/arg_key>\s*<arg_value>/y;
const TAG =
  /<(\/?)(?:\w{1,20}:|[|｜]DSML[|｜])?(?:(param(?:eter)?|arg_value|arg_key)|function|invoke)(?:>|(?==|\s+name=))/g;
const CALL_END =
  /<\/(?:\w{1,20}:|[|｜]DSML[|｜])?(?:function|invoke|tool_call|tool_use)>|<[|｜]?tool[_▁]call(?:[_▁]end)?[|｜]>|<end_function_call>/y;
/** What follows the true end of a value, unlike a closing tag that the value only mentions. */
const AFTER_VALUE = /\s*(?:$|<[^>]{0,200}$|<\/?(?:\w{1,20}:|[|｜]DSML[|｜])?(?:param|arg_key|function|invoke|tool_))/y;
const SPACE = /\s*/y;

/** Reads parameters in tags, up to the tag that ends the call. Without that tag, more may have been coming. */
export function readXmlArguments(cursor: Cursor, tool: ToolSpec | undefined, maxDepth: number): JsonObject | undefined {
  const parameters = parametersOf(tool);
  const args: JsonObject = {};
  for (take(cursor, SPACE); !take(cursor, CALL_END); take(cursor, SPACE)) {
    PARAMETER.lastIndex = cursor.at;
    const tag = PARAMETER.exec(cursor.text)?.groups;
    if (!tag) {
      const isCut = matchesAt(/<(?:arg_key>[^<]*(?:<\/arg_key>\s*)?<?)?[^>]{0,200}$/y, cursor.text, cursor.at);
      return isCut ? failCutOff(cursor) : failExpecting(cursor, 'a parameter');
    }
    cursor.at = PARAMETER.lastIndex;
    const key = (tag.key ?? tag.glm ?? '').trim();
    const isOpen = (other: string): boolean => other !== key && Object.hasOwn(parameters, other);
    let text = readContent(cursor, isOpen);
    if (text === undefined) return undefined;
    // Qwen sets each value on lines of its own.
    if (tag.style === '=') text = text.replace(/^\r?\n|\r?\n$/g, '');
    const stated = /string="(true|false)"/.exec(tag.attributes ?? '')?.[1];
    const types = stated === 'true' ? ['string'] : typesOf(parameters[key], tool);
    const value = toValue(text, stated === 'false' && types.length > 1 ? [] : types, maxDepth - 1);
    if (Object.hasOwn(args, key) && !isEqual(args[key], value)) {
      return fail(cursor, 'ambiguous', `The parameter "${key}" has two values`);
    }
    setKey(args, key, value);
  }
  return args;
}

/** Reads to the end of a value, past any parameters and calls that it quotes. */
function readContent(cursor: Cursor, isOtherParameter: (key: string) => boolean): string | undefined {
  const { text, at: start } = cursor;
  let quotedCalls = 0;
  let quotedParameters = 0;
  TAG.lastIndex = start;
  for (let match = TAG.exec(text); match; match = TAG.exec(text)) {
    const [tag, closes, parameter] = match;
    let isUnclosed = false;
    if (!parameter) {
      if (!closes) quotedCalls += tag.endsWith('>') ? 0 : 1;
      else if (quotedCalls > 0) quotedCalls--;
      else isUnclosed = quotedParameters === 0 && matchesAt(/\s*<\/[\w:]{0,20}tool_call>/y, text, TAG.lastIndex);
    } else if (quotedCalls > 0) continue;
    else if (!closes) {
      PARAMETER.lastIndex = match.index;
      const next = PARAMETER.exec(text)?.groups;
      isUnclosed =
        !!next &&
        quotedParameters === 0 &&
        text[match.index - 1] === '\n' &&
        isOtherParameter(next.key ?? next.glm ?? '');
      if (next) quotedParameters++;
    } else if (parameter === 'arg_key') continue;
    else if (quotedParameters > 0) quotedParameters--;
    else if (matchesAt(AFTER_VALUE, text, TAG.lastIndex)) {
      cursor.at = TAG.lastIndex;
      return text.slice(start, match.index);
    }
    if (!isUnclosed) continue;
    cursor.mended = true;
    cursor.at = match.index;
    return text.slice(start, match.index).replace(/\n$/, text[start] === '\n' ? '\n' : '');
  }
  return failCutOff(cursor);
}

/** Text stays text where the schema takes it. What cannot be read stays text too, for validation to explain. */
function toValue(text: string, types: string[], maxDepth: number): unknown {
  if (types.includes('null') && /^(?:null|None)$/.test(text)) return null;
  if (types.includes('string')) return text;
  const read = readValue(text, maxDepth);
  return read.ok && (types.length > 0 || !read.mended) ? read.value : text;
}
