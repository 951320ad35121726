import { messageOf, printable, quote } from '../errors.js';
import { isRecord } from '../spec/values.js';
import { errorAt, isComment, Lines, type NamedBytes } from './text.js';

export const SPEC_FILE_BYTES = 2 ** 24;

const isText = (value: unknown) => typeof value === 'string';
const isScalar = (value: unknown) => isText(value) || typeof value === 'number';
const isList = (value: unknown) => isScalar(value) || (Array.isArray(value) && value.every(isScalar));

const TEXT = { accepts: isText, expected: 'text' };
const IDS = { accepts: isList, expected: 'a list of site ids, "a,b,c" or "@file"' };
const KEYS = new Map([
  ['size', { accepts: isList, expected: 'text such as "512x1024"' }],
  ['inlet', TEXT],
  ['seed', { accepts: isScalar, expected: 'a whole number' }],
  ['network', TEXT],
  ['inlets', IDS],
  ['outlets', IDS],
  ['model', TEXT],
  ['trapping', TEXT],
  ['until', TEXT],
]);

/** A JSON spec's settings. Only keys and types are checked here, since flags may yet override values. */
export function parseSpecFile(file: NamedBytes): Record<string, unknown> {
  if (file.bytes.length > SPEC_FILE_BYTES) {
    throw errorAt(file.name, null, `a spec file has at most ${SPEC_FILE_BYTES} bytes`);
  }
  const lines = new Lines(file);
  const kept: string[] = [];
  for (let line = lines.next(); line !== null; line = lines.next()) kept.push(isComment(line) ? '' : line);
  const text = kept.join('\n');
  const refuse = (offset: number | null, cause: string) =>
    errorAt(file.name, offset === null ? null : text.slice(0, offset).split('\n').length, cause);
  if (text.trim() === '') throw refuse(null, 'the file is empty');

  let document: unknown;
  try {
    document = JSON.parse(text);
  } catch (error) {
    const position = /position (\d+)/.exec(messageOf(error));
    const reason = messageOf(error).replace(/ (in JSON )?at position.*| is not valid JSON$/s, '');
    throw refuse(
      position ? Number(position[1]) : firstBareWord(text),
      `not valid JSON: ${printable(reason.replace(/\s+/g, ' '))}`,
    );
  }
  if (!isRecord(document)) throw refuse(null, 'a spec is a JSON object, such as {"size": "512x1024"}');

  // Keys are taken from the text, because JSON.parse drops a repeated one in silence.
  const settings: Record<string, unknown> = {};
  for (const { 1: literal, 2: colon, index } of text.matchAll(/("[^"\\]*(?:\\.[^"\\]*)*")(\s*:)?/g)) {
    if (!colon) continue;
    const written: string = JSON.parse(literal);
    const key = written.trim().toLowerCase();
    const rule = KEYS.get(key);
    if (!rule) throw refuse(index, `unknown setting ${quote(written)}; use ${[...KEYS.keys()].join(', ')}`);
    if (key in settings) throw refuse(index, `${key} is given twice`);
    if (!rule.accepts(document[written])) throw refuse(index, `${key} must be ${rule.expected}`);
    settings[key] = document[written];
  }
  return settings;
}

/** JSON.parse gives no position for an unexpected token, such as NaN or text without quotes. */
function firstBareWord(text: string): number | null {
  for (const { 0: token, index } of text.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[^\s{}[\]:,"]+/g)) {
    if (!/^("|-?\d|(true|false|null)$)/.test(token)) return index;
  }
  return null;
}
