import { validate } from 'toolward/output';
import { fromValibot, pathString } from 'toolward/valibot';
import * as v from 'valibot';
import { expect, test } from 'vitest';

test.each([
  ['[notes.md](http://notes.md)', 'notes.md'],
  ['/tmp/[notes.md](https://notes.md/)', '/tmp/notes.md'],
  ['[a (1).md](http://a (1).md)', 'a (1).md'],
  ['[the notes](http://notes.md)', '[the notes](http://notes.md)'],
  ['app/[id]/(group)/page.tsx', 'app/[id]/(group)/page.tsx'],
])('pathString reads %s as %s', (sent, path) => {
  expect(v.parse(pathString(), sent)).toBe(path);
});

test('pathString is marked, and keeps what is piped after it', () => {
  const schema = fromValibot(v.pipe(pathString(), v.minLength(1), v.description('A file')));
  const described = schema['~standard'].jsonSchema.input({ target: 'draft-2020-12' });
  expect(described).toMatchObject({ type: 'string', format: 'file-path', minLength: 1, description: 'A file' });
});

test('Valibot still transforms and fills defaults', () => {
  const schema = fromValibot(v.object({ a: v.pipe(v.string(), v.trim()), b: v.optional(v.number(), 1) }));
  expect(validate({ a: ' x ' }, schema).data).toEqual({ a: 'x', b: 1 });
});

test('a recursive schema is described', () => {
  const tree = v.object({ kids: v.array(v.lazy(() => tree)) });
  expect(
    validate({ kids: [{ kids: [], x: 1 }] }, fromValibot(tree), { onInvalid: 'strip-extra' }).warnings,
  ).toMatchObject([{ path: '$.kids[0].x' }]);
});

test('another kind of schema is refused', () => {
  expect(() => fromValibot({ type: 'string' })).toThrow('takes a Valibot schema');
});
