/** What the panel can ask of a live source. */
export interface Controls {
  /** Whether the source resumes a run by itself once it is decided. */
  resumes: boolean;
  /** Fetches the state that events alone may not have told. */
  refresh(): Promise<unknown>;
  decide(approvalId: string, decision: { approved: boolean; reason?: string }): Promise<void>;
  resetBreaker(key: string): Promise<void>;
}

/** How a Worker's feed is doing. */
export interface Connection {
  state: 'connecting' | 'live' | 'reconnecting' | 'locked';
  url: string;
  /** Why it is not live. */
  problem?: string | undefined;
  /** Connects at once, with a new token if one is given. */
  connect: (token?: string) => void;
}
