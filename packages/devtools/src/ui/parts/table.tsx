import type { ComponentChildren, VNode } from 'preact';
import { Some } from './blocks.tsx';

interface Props<T> {
  columns: readonly string[];
  items: readonly T[];
  /** The cells of one row. */
  children: (item: T) => ComponentChildren[];
}

export function Table<T>({ columns, items, children }: Props<T>): VNode {
  return (
    <Some items={items} page={25}>
      {(shown) => (
        <table>
          <thead>
            <tr>
              {columns.map((column) => (
                <th scope="col">{column}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {shown.map((item) => (
              <tr>
                {children(item).map((cell) => (
                  <td>{cell}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Some>
  );
}
