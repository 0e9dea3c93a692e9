import { expect, test } from 'vitest';
import { folderWith, sharpopt } from './command.js';

async function printed(...args: string[]): Promise<string> {
  const { code, stdout } = await sharpopt(folderWith(), ...args);
  expect(code).toBe(0);
  return stdout;
}

/** The first column under a heading of the help, so that descriptions may be reworded. */
function terms(help: string, heading: string): string[] {
  const block = help.split('\n\n').find((text) => text.startsWith(heading)) ?? '';
  return [...block.matchAll(/^ {2}(\S.*?)(?: {2}|$)/gm)].map(([, term]) => term);
}

function section(heading: string, lines: readonly string[]): string {
  return [heading, ...lines.toSorted().map((line) => `  ${line}`), ''].join('\n');
}

test('the commands, flags and AMPL keys are those of api/flags.txt, which npm run api writes', async () => {
  const help = await printed('--help');
  const sections = [section('sharpopt', terms(help, 'Options:'))];
  for (const usage of terms(help, 'Commands:').toSorted()) {
    const [name] = usage.split(' ');
    const flags = name === 'help' ? [] : terms(await printed(name, '--help'), 'Options:');
    sections.push(section(`sharpopt ${usage}`, flags));
  }
  const keys = (await printed('-=')).match(/^\S+/gm) ?? [];
  const [amplForm, ...otherForms] = terms(help, 'As a solver');
  sections.push(section(amplForm, keys), ...otherForms.map((form) => section(form, [])));
  await expect(sections.join('\n')).toMatchFileSnapshot('../../api/flags.txt');
});
