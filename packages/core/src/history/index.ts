export {
  aiSdkHistory,
  anthropicHistory,
  bedrockHistory,
  deepseekHistory,
  geminiHistory,
  mistralHistory,
  openaiHistory,
  openaiResponsesHistory,
} from '../formats/histories.ts';
export type { HistoryAdapter } from './adapter.ts';
export { type FixHistoryOptions, type FixResult, fixToolHistory } from './fix.ts';
export type { ValidationIssue } from './fixes.ts';
export { formatHistoryReport } from './report.ts';
export type { HistoryDialect, HistoryFix, HistoryFormat, HistoryRules } from './types.ts';
export { type ValidateHistoryOptions, type ValidationResult, validateToolHistory } from './validate.ts';
