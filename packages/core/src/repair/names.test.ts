import { expect, test } from 'vitest';
import { createNameResolver } from './names.ts';

const resolve = createNameResolver(['find_books', 'post_note', 'math.sum', 'files__open_file', 'cards.draw_card']);

test.each([
  'functions.find_books',
  'functions/find_books',
  'functions_find_books',
  'default_api.find_books',
  'default_api:find_books',
  'tools.find_books',
  'to=functions.find_books',
  'assistant<|channel|>commentary to=functions.find_books<|constrain|>json',
  'functions.find_books:12',
  'find_books<|channel|>analysis',
  'find_books<|channel|>commentary json',
  '[TOOL_CALLS]find_books[ARGS]',
  '<tool_call>find_books',
  'find_books\n</function',
  'find_books>',
  'find_books" parameter="query" string="true',
  '.functions.find_books:0 ',
  'functionsfind_books3',
  'find\\_books',
  '"find_books"',
  '`find_books()`',
  ' find_books\n',
  'findBooks',
  'FIND-BOOKS',
  'Find Books',
  'find_booksfind_booksfind_books',
])('finds the tool in %j', (sent) => {
  expect(resolve(sent)).toBe('find_books');
});

test.each([
  '',
  'functions.',
  'find_book',
  'unfind_books',
  'find_books_2',
  'find_books2',
  'functions.find_books2',
  'find_bookspost_note',
  'find_books.post_note',
  'staging.find_books',
  'other__open_file',
  'find_books(query="tides")',
  'find_books{"query":"tides"}',
  'sum',
  'constructor',
  '__proto__',
  'find_books'.repeat(100_000),
])('finds none in case %#', (sent) => {
  expect(resolve(sent)).toBeUndefined();
});

test('maps separators and a dropped prefix back', () => {
  expect(resolve('math_sum')).toBe('math.sum');
  expect(resolve('open_file')).toBe('files__open_file');
  expect(resolve('draw_card')).toBe('cards.draw_card');
});

test('lets an exact name win, and never picks one of two', () => {
  const among = createNameResolver(['getUser', 'get_user', 'tam', 'tamtam', 'a__run', 'b__run', 'tools.tam']);
  expect(['getUser', 'functions.get_user', 'tamtam', ' tools.tam'].map(among)).toEqual([
    'getUser',
    'get_user',
    'tamtam',
    'tools.tam',
  ]);
  expect(['GetUser', 'tamtamtamtam', 'run'].map(among)).toEqual([undefined, undefined, undefined]);
});
