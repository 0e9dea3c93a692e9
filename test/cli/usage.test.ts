import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectRefusal, folderWith, sharpopt } from './command.js';

/** Had the model been run, the message would say so. */
const FILES = { 'm.ts': "throw 'was run';", 'bad.nl': 'nonsense', 'notes.txt': '', 'dir.nl/a': '' };

test.each([
  ['', 'Expected a command'],
  ['slove m.ts', "Unknown command 'slove'"],
  ['solve', 'Missing required argument'],
  ['solve m.ts extra', 'Too many arguments'],
  ['solve m.ts --tolerence 1', '--tolerance'],
  ['solve m.ts --method simplex', '--method must be one of fixed-t, joint, phr'],
  ['solve m.ts --tolerance 1e-8x', '--tolerance must be'],
  ['solve m.ts --time-limit=', '--time-limit must be'],
  ['solve m.ts --time-limit -1', '--time-limit must be'],
  ['solve m.ts --starts 1.5', '--starts must be'],
  ['solve m.ts --set volume', '--set must be NAME=VALUE'],
  ['solve m.ts --set volume=', '--set must be NAME=VALUE'],
  ['solve m.ts --set =5', '--set must be NAME=VALUE'],
  ['solve m.ts --set volume=1,5', '--set must be NAME=VALUE'],
  ['bad.nl --json', 'no flag --json'],
  ['bad.nl output_file=bad.nl', 'overwrite the input'],
  ['compare m.ts --method phr', "Unknown option '--method'"],
  ['solve absent.nl --json', 'Cannot read absent.nl: no such file'],
  ['solve dir.nl', 'it is a folder'],
  ['solve notes.txt', 'must end in .nl, .ts or .js'],
  ['solve bad.nl --sol out.sol', /bad\.nl: .*line 1/],
  ['solve m.ts --sol absent/out.sol', 'Cannot write absent/out.sol'],
  ['solve m.ts --sol dir.nl', 'it is a folder'],
  ['compare m.ts --report notes.txt/a.html', 'Cannot write notes.txt/a.html'],
  ['solve m.ts --sol ./m.ts', 'overwrite the input'],
  ['solve m.ts --report link', 'overwrite the input'],
  ['solve bad.nl --sol bad.col', 'overwrite the input'],
  ['solve m.ts --sol out --report ./out', 'two outputs'],
  ['convert bad.nl', 'overwrite the input'],
  ['convert m.ts notes.txt', 'must end in .nl'],
])('sharpopt %s is refused, and changes no file', async (line, cause) => {
  const folder = folderWith(FILES);
  symlinkSync('m.ts', join(folder, 'link'));
  const before = readdirSync(folder);
  await expectRefusal(sharpopt(folder, ...line.split(' ').filter(Boolean)), cause);
  expect(readdirSync(folder)).toEqual(before);
  expect(readFileSync(join(folder, 'm.ts'), 'utf8')).toBe(FILES['m.ts']);
});

test.each([
  ['--help', /solve[^]*compare[^]*paper[^]*convert[^]*-AMPL/],
  ['solve --help', /--max-iterations/],
  ['compare --help', /each method \(default: 20\)/],
  ['-v', /^sharpopt \d+\.\d+\.\d+\n$/],
  ['--version', /^sharpopt \d+\.\d+\.\d+\n$/],
  [
    '-=',
    /^method .*\ntolerance .*\ntime_limit .*\nmax_iterations .*\nstarts .*\nseed .*\nrelax .*\noutlev /,
  ],
])('sharpopt %s answers on standard output', async (line, answer) => {
  const { code, stdout, stderr } = await sharpopt(folderWith(), ...line.split(' '));
  expect(stdout).toMatch(answer);
  expect({ code, stderr }).toEqual({ code: 0, stderr: '' });
});
