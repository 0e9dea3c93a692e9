// Writes api/types.md, the public types of every entry point in dist/. With --check, fails instead
// if that file is out of date.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Extractor, ExtractorConfig } from '@microsoft/api-extractor';
import { root } from './bundle.js';

const REPORT = join(root, 'api/types.md');
const HEADING = `# Public types

Written by \`npm run api\`. Each namespace lists what one entry point exports. A declaration that none
of them lists is reached only through other types.

`;
/** API Extractor's remarks on release tags and doc comments, which are no part of a type. */
const REMARK = /^ *\/\/ (@public|\(undocumented\)|\(No @packageDocumentation).*\n/gm;

/** One module that offers each entry point as a namespace, so that a shared type shows once. */
function joinEntries() {
  const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  return Object.entries(exports)
    .filter(([, conditions]) => conditions.types)
    .flatMap(([path, { types, browser }]) => {
      const label = name + path.slice(1).replace(/\W/g, '_');
      const inBrowser = browser && browser.types !== types;
      return [[label, types], ...(inBrowser ? [[`${label}_browser`, browser.types]] : [])];
    })
    .map(([label, types]) => {
      const module = JSON.stringify(join(root, types).replace(/\.d\.ts$/, '.js'));
      return `import * as ${label} from ${module};\nexport { ${label} };\n`;
    })
    .join('');
}

/** The extractor lists a namespace's exports in the order of the source, which is no part of them. */
function sortExports(report) {
  return report.replace(/(?<=^ +export \{\n)[^}]*(?=\n +\})/gm, (names) =>
    `${names},`.split('\n').sort().join('\n'),
  );
}

function extract(scratch) {
  const entry = join(scratch, 'entries.d.ts');
  writeFileSync(entry, joinEntries());
  const compilerOptions = {
    strict: true,
    target: 'ES2022',
    module: 'NodeNext',
    types: [],
    skipLibCheck: true,
  };
  const config = ExtractorConfig.prepare({
    packageJsonFullPath: join(root, 'package.json'),
    configObject: {
      projectFolder: root,
      mainEntryPointFilePath: entry,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files: [entry] } },
      apiReport: {
        enabled: true,
        reportFileName: 'report',
        reportFolder: scratch,
        reportTempFolder: scratch,
        // Such as the builder, whose methods are those of Model.
        includeForgottenExports: true,
      },
    },
  });
  // Its warnings are about release tags and doc comments, which this project does not check.
  const messageCallback = (message) => (message.handled = message.logLevel !== 'error');
  if (!Extractor.invoke(config, { localBuild: true, messageCallback }).succeeded) {
    throw new Error('API Extractor cannot read the declarations in dist/.');
  }
  const report = readFileSync(join(scratch, 'report.api.md'), 'utf8');
  return HEADING + sortExports(report.slice(report.indexOf('```ts')).replace(REMARK, ''));
}

// Inside the package, since the extractor takes whatever is in node_modules for another's.
const scratch = mkdtempSync(join(root, 'dist/api-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

const report = extract(scratch);
if (!process.argv.includes('--check')) {
  writeFileSync(REPORT, report);
} else if (report !== readFileSync(REPORT, 'utf8').replaceAll('\r', '')) {
  const built = join(scratch, 'types.md');
  writeFileSync(built, report);
  spawnSync('git', ['--no-pager', 'diff', '--no-index', REPORT, built], { stdio: 'inherit' });
  console.error(
    'The public types have changed. If that is meant, run npm run api and commit api/.',
  );
  process.exitCode = 1;
}
