import { invalid } from './http.js';
import { type Item, type Items, isTrashed } from './store.js';

type Test = (item: Item, items: Items) => boolean;

/** A parsed `q`. */
export interface Query {
  test: Test;
  /** The real ids of the parents that it names. */
  parents: Set<string>;
}

const TOKEN = /\s*('(?:[^'\\]|\\['\\])*'|[!<>]=|[=(){}<>]|[A-Za-z]+)\s*/y;
const TIME_TESTS: Record<string, (difference: number) => boolean> = {
  '<': (difference) => difference < 0,
  '<=': (difference) => difference <= 0,
  '=': (difference) => difference === 0,
  '>=': (difference) => difference >= 0,
  '>': (difference) => difference > 0,
};

/** What Google does not document. */
export interface QueryRules {
  maxTerms: number;
  normalisesNames: boolean;
}

/** Parses the part of Drive's query language that concerns files in folders, and refuses the rest. */
export function parseQuery(q: string, realId: (id: string) => string, rules: QueryRules): Query {
  const tokens = tokenize(q);
  const parents = new Set<string>();
  let terms = 0;

  const fold = (name: string): string =>
    (rules.normalisesNames ? name.normalize() : name).toLowerCase();
  const take = (token: string): boolean => tokens[0] === token && tokens.shift() !== undefined;
  const need = (token: string): void => {
    if (!take(token)) throw invalid(`Invalid q: expected ${token}.`);
  };
  const either = (): Test => {
    const tests = [both()];
    while (take('or')) tests.push(both());
    return (item, items) => tests.some((test) => test(item, items));
  };
  const both = (): Test => {
    const tests = [term()];
    while (take('and')) tests.push(term());
    return (item, items) => tests.every((test) => test(item, items));
  };
  const term = (): Test => {
    if (take('not')) return negate(term());
    if (take('(')) {
      const inner = either();
      need(')');
      return inner;
    }
    if (++terms > rules.maxTerms) throw invalid('The query is too complex.');
    const subject = tokens.shift();
    if (take('in')) {
      need('parents');
      const id = realId(unquote(subject));
      parents.add(id);
      return (item) => item.parent === id;
    }
    if (subject === 'name' && take('contains')) {
      const prefix = fold(unquote(tokens.shift()));
      return (item) => fold(item.name).startsWith(prefix);
    }
    if (subject === 'createdTime' || subject === 'modifiedTime') {
      const holds = TIME_TESTS[tokens.shift() ?? ''];
      const time = Date.parse(unquote(tokens.shift()));
      if (!holds || Number.isNaN(time)) throw invalid('Invalid q: bad comparison of a time.');
      return (item) => holds(Date.parse(item[subject]) - time);
    }
    if (subject === 'properties' || subject === 'appProperties') {
      for (const token of ['has', '{', 'key', '=']) need(token);
      const key = unquote(tokens.shift());
      for (const token of ['and', 'value', '=']) need(token);
      const value = unquote(tokens.shift());
      need('}');
      return (item) => item[subject]?.[key] === value;
    }
    if (take('!=')) return negate(equals(subject, tokens.shift(), fold));
    need('=');
    return equals(subject, tokens.shift(), fold);
  };

  const test = tokens.length === 0 ? () => true : either();
  if (tokens.length > 0) throw invalid(`Invalid q: unexpected ${tokens[0]}.`);
  return { test, parents };
}

function equals(
  field: string | undefined,
  value: string | undefined,
  fold: (name: string) => string,
): Test {
  if (field === 'trashed' && (value === 'true' || value === 'false')) {
    return (item, items) => isTrashed(item, items) === (value === 'true');
  }
  const text = unquote(value);
  const folded = fold(text);
  if (field === 'name') return (item) => fold(item.name) === folded;
  if (field === 'mimeType') return (item) => item.mimeType === text;
  throw invalid(`Invalid q: unknown field ${field}.`);
}

function negate(test: Test): Test {
  return (item, items) => !test(item, items);
}

function tokenize(q: string): string[] {
  const tokens: string[] = [];
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < q.length; ) {
    const token = TOKEN.exec(q)?.[1];
    if (token === undefined) throw invalid('Invalid q: bad quoting or an unknown sign.');
    tokens.push(token);
  }
  return tokens;
}

function unquote(token: string | undefined): string {
  if (!token?.startsWith("'")) throw invalid('Invalid q: expected a string.');
  return token.slice(1, -1).replace(/\\(.)/g, '$1');
}
