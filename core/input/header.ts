import { quote } from '../errors.js';
import { filledLength, SEPARATORS, type Separator, splitFields } from './fields.js';
import { readNumber } from './numbers.js';
import { errorAt, isComment, type Lines } from './text.js';

export interface Column {
  /** Its own name, which wins, and then its synonyms, as `plainName` gives them. */
  readonly names: readonly string[];
  readonly optional?: boolean;
  readonly numeric?: boolean;
}

export interface Header {
  readonly line: number;
  readonly separator: Separator;
  readonly titles: readonly string[];
  /** The fields that could be each column. */
  readonly matches: readonly number[][];
  readonly numericFields: readonly number[];
}

export const PREAMBLE_LINES = 1000;
const HEADER_CHARACTERS = 2 ** 16;

/** Without case, punctuation, or a unit in brackets. */
export function plainName(title: string): string {
  return title
    .toLowerCase()
    .replace(/\s[([][^()[\]]*[)\]]$|\([^()]*\)$|\[[a-z]+\]$/, '')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

export function looksLikeRow(text: string, { separator, titles, numericFields }: Header): boolean {
  const fields = splitFields(text, separator);
  if (!fields || fields.length < titles.length || filledLength(fields) > titles.length) return false;
  return numericFields.every((field) => !Number.isNaN(readNumber(fields[field])));
}

/** Reads up to and including the line that names the columns. Titles and comments may stand above it. */
export function readHeader(lines: Lines, columns: readonly Column[]): Header {
  const top: string[] = [];
  for (
    let text = lines.peek(0);
    text !== null && top.length < PREAMBLE_LINES;
    text = lines.peek(top.length)
  ) {
    top.push(text);
  }
  const header = chooseHeader(top, columns);
  if (!header) throw noHeader(lines, top, columns);

  while (lines.line < header.line) {
    const text = lines.next() ?? '';
    if (lines.line < header.line && !isComment(text) && looksLikeRow(text, header)) {
      throw lines.error(`a row stands above the header, which is on line ${header.line}`);
    }
  }
  header.matches.forEach((fields, column) => {
    if (fields.length < 2) return;
    const [one, other] = fields.map((field) => quote(header.titles[field]));
    throw lines.error(`both ${one} and ${other} could be the column ${columns[column].names[0]}; rename one`);
  });
  return header;
}

/** A title may hold the columns' names too, so the header is the last such line before the first row. */
function chooseHeader(top: readonly string[], columns: readonly Column[]): Header | undefined {
  let candidates: Header[] = [];
  for (const [index, text] of top.entries()) {
    const fitting = isComment(text) ? undefined : candidates.find((header) => looksLikeRow(text, header));
    if (fitting) return fitting;
    const found = SEPARATORS.map((separator) => headerOf(text, index + 1, separator, columns)).filter(
      (header): header is Header => missingFrom(header, columns).length === 0,
    );
    // A comment below a true header does not replace it.
    const isSettled = isComment(text) && candidates.some(({ line }) => !isComment(top[line - 1]));
    if (found.length > 0 && !isSettled) candidates = found;
  }
  return candidates[0];
}

function headerOf(
  text: string,
  line: number,
  separator: Separator,
  columns: readonly Column[],
): Header | null {
  if (text.length > HEADER_CHARACTERS) return null;
  const fields = splitFields(text.replace(/^ *(#+|%+|!|\/\/)/, ''), separator);
  if (!fields) return null;
  const titles = fields.slice(0, filledLength(fields));
  const plain = titles.map(plainName);
  const among = (names: readonly string[]) =>
    plain.flatMap((name, field) => (names.includes(name) ? field : []));
  const matches = columns.map(({ names }) => among(plain.includes(names[0]) ? [names[0]] : names));
  const numericFields = columns.flatMap(({ numeric }, column) =>
    numeric ? matches[column].slice(0, 1) : [],
  );
  return { line, separator, titles, matches, numericFields };
}

function missingFrom(header: Header | null, columns: readonly Column[]): string[] {
  return columns
    .filter(({ optional }, column) => !optional && !header?.matches[column].length)
    .map(({ names }) => names[0]);
}

function noHeader(lines: Lines, top: readonly string[], columns: readonly Column[]): Error {
  const first = top.findIndex((text) => text.trim() !== '');
  if (first < 0) return errorAt(lines.name, null, 'the file is empty');
  const needed = missingFrom(null, columns);
  let nearest = { line: first + 1, missing: needed };
  top.forEach((text, index) => {
    for (const separator of SEPARATORS) {
      const missing = missingFrom(headerOf(text, index + 1, separator, columns), columns);
      if (missing.length < nearest.missing.length) nearest = { line: index + 1, missing };
    }
  });
  const found = `${quote(top[nearest.line - 1])} has no column ${nearest.missing.join(' or ')}`;
  return lines.error(`${found}; the file needs a header that names ${needed.join(', ')}`, nearest.line);
}
