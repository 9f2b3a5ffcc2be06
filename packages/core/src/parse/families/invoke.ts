import type { Family } from './family.ts';

/** A tag that names the tool: Qwen's and Llama's `<function=name>`, and `<invoke name="name">` under any prefix. */
export const invoke: Family = {
  opener:
    /<(?:\w{1,20}:|[|｜ ]{1,3}DSML[|｜ ]{1,3})?(?:function|invoke|tool_call|tool_use)(?:[=/]|\s+name=|>\s*<(?:tool_)?name>|>(?=[\w.-]{1,128}<\/function>\s*\{))["']?(?<name>\w[\w.:/-]{0,127})["']?(?:<\/(?:name|tool_name|function)>|(?:\s[^<>{/]{0,80})?>|(?:[=,:]|\[\])?(?=\s*(?:[{(]|\/>)|$))/g,
};
