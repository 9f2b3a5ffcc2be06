/** One way to mark a call in text. Arguments may follow any opener as JSON, as Python or as XML parameters. */
export interface Family {
  /**
   * A global pattern for what starts a call. If it captures `name`, that tool's arguments follow; otherwise whole calls do.
   * It must take constant time to fail, so repetitions that could span another opener are bounded.
   */
  opener: RegExp;
  /** The family has a syntax of its own for objects, so reading one is no repair. @default false */
  hasOwnSyntax?: boolean;
}
