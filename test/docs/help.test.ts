import { beforeAll, expect, it } from 'vitest';
import { expectRefusal, seep } from '../support/cli.js';
import { PAGES } from './pages.js';

/** Help texts by command, as `seep theory fst`. */
const helps = new Map();

function readHelp(...words) {
  const { status, stdout } = seep(...words, '--help');
  expect(status).toBe(0);
  helps.set(['seep', ...words].join(' '), stdout);
  const list = stdout.match(/^Commands:\n((?: .*\n)+)/m)?.[1] ?? '';
  for (const [, name] of list.matchAll(/^ {2}(\w+)/gm)) if (name !== 'help') readHelp(...words, name);
}

beforeAll(() => readHelp());

/** The commands and flags in a line that no help lists. */
function unknownIn(line) {
  const calls = line.replace(/ #.*/, '').split(/(?<=^|[\s(])seep /);
  return calls.slice(1).flatMap((call) => {
    const [first, second] = call.trim().split(/\s+/);
    const name = first.startsWith('-') ? 'seep' : `seep ${first}`;
    const help = helps.get(`${name} ${second}`) ?? helps.get(name);
    if (!help) return [name];
    const listed = [...help.matchAll(/^ {2}(?:-\w, )?(--[\w-]+)/gm)].map(([, flag]) => flag);
    return (call.match(/(?<= |^)--[\w-]+/g) ?? []).filter((flag) => !listed.includes(flag));
  });
}

it('notices a command or flag that does not exist', () => {
  expect(unknownIn('seep rnu $(seep theory fst --order 3 --paper)')).toEqual(['seep rnu', '--paper']);
});

it('gives every command and subcommand an example whose flags exist', () => {
  expect([...helps.keys()]).toEqual(expect.arrayContaining(['seep run', 'seep theory tau']));
  for (const [command, help] of helps) {
    const examples = help.match(/^Examples?:\n((?: .*\n)+)/m)?.[1] ?? '';
    expect(examples, command).toContain(`${command} `);
    expect(examples.split('\n').flatMap(unknownIn), command).toEqual([]);
  }
});

it.each(PAGES)('$path names only commands and flags that exist', ({ blocks, prose }) => {
  const lines = blocks.filter(({ language }) => language === 'sh').flatMap(({ code }) => code.split('\n'));
  const inline = [...prose.matchAll(/`(seep [^`]+)`/g)].map(([, line]) => line);
  expect([...lines, ...inline].flatMap(unknownIn)).toEqual([]);
});

it('refuses help for an unknown command in one line', () => {
  expectRefusal(seep('help', 'rnu'), /unknown command 'rnu'.*run/);
});
