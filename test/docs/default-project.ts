import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import ts from 'typescript';
import { root } from '../../scripts/bundle.js';

function optionsIn(folder) {
  const { config } = ts.readConfigFile(join(folder, 'tsconfig.json'), ts.sys.readFile);
  return ts.parseJsonConfigFileContent(config, ts.sys, folder).options;
}

/** What is wrong with these files under the settings that `tsc --init` writes. */
export function typeFaults(files) {
  const folder = mkdtempSync(join(tmpdir(), 'sharpopt-init-'));
  execFileSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), '--init'], {
    cwd: folder,
  });
  const { paths, pathsBasePath } = optionsIn(root);
  const program = ts.createProgram(files, { ...optionsIn(folder), paths, pathsBasePath });
  rmSync(folder, { recursive: true });
  return files.flatMap((file) => {
    const source = program.getSourceFile(file);
    return ts.getPreEmitDiagnostics(program, source).map(({ start, messageText }) => {
      const { line } = source.getLineAndCharacterOfPosition(start ?? 0);
      return `${file}:${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
    });
  });
}
