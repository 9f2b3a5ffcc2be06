/** One thing that is wrong with the input. */
export interface Finding {
  /** `false` for what has no single right fix, and so stays as it came. */
  fixed: boolean;
  /** A repair's rule, or an error's code. */
  code: string;
  /** Such as `messages[3] · get_weather · $.days`. */
  where: string;
  message?: string;
  change?: { before: unknown; after: unknown };
}

export const joinPlaces = (...places: string[]): string => places.filter(Boolean).join(' · ');
