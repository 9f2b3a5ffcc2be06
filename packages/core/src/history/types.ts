/** One change made to a history. */
export interface HistoryFix {
  /** The fault that it mends, such as `tool_call_without_result`. */
  code: string;
  /** What was done, in a sentence. */
  message: string;
  /** The place of the faulty message in the history as given. */
  index: number;
  /** The call that it concerns, if any. */
  toolCallId?: string;
  /** The messages that it touched, as they were and as they are. */
  before: unknown[];
  after: unknown[];
}

/** How a format shows its messages to the history stage. */
export interface HistoryDialect {}
