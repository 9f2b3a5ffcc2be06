import type { Signal } from '@preact/signals';
import type { VNode } from 'preact';

interface Props<T extends string> {
  label: string;
  value: Signal<T>;
  options: Record<T, string>;
  disabled?: T | undefined;
  onChange?: () => void;
}

/** A choice among a few, as a row of buttons. */
export function Switch<T extends string>({ label, value, options, disabled, onChange }: Props<T>): VNode {
  function choose(option: T): void {
    if (option !== value.value) onChange?.();
    value.value = option;
  }
  return (
    <div class="switch" role="group" aria-label={label}>
      {(Object.keys(options) as T[]).map((option) => (
        <button
          type="button"
          aria-pressed={option === value.value}
          disabled={option === disabled}
          onClick={() => choose(option)}
        >
          {options[option]}
        </button>
      ))}
    </div>
  );
}
