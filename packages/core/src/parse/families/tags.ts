import type { Family } from './family.ts';

/**
 * A tag or token before whole calls, such as `<tool_call>`, `<TOOLCALL>` or `<|tool_call_start|>`:
 * Hermes, Qwen, GLM, Granite, Jamba, Hunyuan, Nemotron, Seed, LongCat, MiniMax, LFM and Apertus.
 */
export const tags: Family = {
  opener:
    /<[|｜ ]{0,3}(?:DSML[|｜ ]{1,3}\w{0,9}calls|(?:\w{1,20}[:_])?(?:(?:tool|function)[_▁-]?calls?(?:_start|(?:_section)?[_▁]begin)?|tool_use|tools(?:_prefix)?))[|｜]?>|\[TOOL_REQUEST\]/gi,
};
