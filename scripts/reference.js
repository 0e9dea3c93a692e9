// Writes docs/reference.md, every export with its doc comment, from the declarations in dist/. With
// --check, fails instead if that page is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format } from 'prettier';
import ts from 'typescript';
import { root } from './bundle.js';

const PAGE = join(root, 'docs/reference.md');
const HEADING = `# Reference

Every export of every entry point. \`npm run api\` writes this page from the doc comments. The
[tutorial](tutorial.md) is the place to start.`;

const { name, exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = Object.entries(exports)
  .filter(([, conditions]) => conditions.types)
  .map(([path, { types }]) => [name + path.slice(1), join(root, types)]);
const program = ts.createProgram(
  entries.map(([, file]) => file),
  { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.NodeNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true });

const code = (text) => (text.includes('`') ? `\`\` ${text} \`\`` : `\`${text}\``);
const commentOf = (symbol) =>
  ts.displayPartsToString(symbol.getDocumentationComment(checker)).replace(/\s+/g, ' ');
const isOwn = (node) => node.getSourceFile().fileName.includes('/dist/types/');
const hasMembers = (node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);

/** A declaration on one line, and without its members. */
function signatureOf(node) {
  const text = printer
    .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
    .replace(/import\([^)]*\)\./g, '')
    .replace(/\s+/g, ' ')
    .replace(/\b(export|declare|readonly(?= [\w$]+\??:)) /g, '')
    .replace(/;( \}|$)/g, '$1')
    .replace(/(?<=\[) | (?=\])/g, '');
  return hasMembers(node) ? text.slice(0, text.indexOf(' {')) : text;
}

/** Those that it inherits too, unless they are listed under a base that is exported itself. */
function membersOf(symbol, exported) {
  const isListedHere = ({ parent }) => parent.symbol === symbol || !exported.has(parent.symbol);
  const isPublic = (node) =>
    !(ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier);
  return checker
    .getPropertiesOfType(checker.getDeclaredTypeOfSymbol(symbol))
    .filter(
      ({ name, declarations: [node] }) =>
        !/^(#|__)/.test(name) && isOwn(node) && isPublic(node) && isListedHere(node),
    )
    .map((member) => {
      const signatures = member.declarations.map((node) => code(signatureOf(node)));
      return `- ${[...signatures, commentOf(member)].filter(Boolean).join('<br>')}`;
    });
}

/** A constant that is a function is shown as one, since its type's name is not exported. */
function signaturesOf(title, symbol) {
  const calls =
    symbol.flags & ts.SymbolFlags.Variable
      ? checker.getTypeOfSymbol(symbol).getCallSignatures()
      : [];
  if (calls.length === 0) return symbol.declarations.map(signatureOf);
  return calls.map(
    (call) =>
      `function ${title}${checker.signatureToString(call, undefined, ts.TypeFormatFlags.NoTruncation)}`,
  );
}

function describe(title, symbol, exported) {
  const { declarations } = symbol;
  return [
    `### ${title}`,
    signaturesOf(title, symbol).map(code).join('<br>'),
    commentOf(symbol),
    declarations.some(hasMembers) ? membersOf(symbol, exported).join('\n') : '',
  ];
}

const KINDS = [
  ['Classes', ts.SymbolFlags.Class],
  ['Functions', ts.SymbolFlags.Function | ts.SymbolFlags.Variable],
  ['Types', ts.SymbolFlags.Interface | ts.SymbolFlags.TypeAlias],
];

const modules = entries.map(([specifier, file]) => {
  const symbols = checker
    .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))
    .sort((a, b) => a.name.localeCompare(b.name, 'en'))
    .map((one) => [
      one.name,
      one.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(one) : one,
    ]);
  const groups = KINDS.map(([kind, flags]) => [
    kind,
    symbols.filter(([, one]) => one.flags & flags),
  ]);
  return { specifier, groups: groups.filter(([, members]) => members.length > 0) };
});
const listed = modules.flatMap(({ groups }) => groups.flatMap(([, members]) => members));
const exported = new Set(listed.map(([, symbol]) => symbol));

/** As GitHub makes it. The second of two names that differ only in case gets a number. */
function anchorOf(entry) {
  const slug = entry[0].toLowerCase();
  const earlier = listed
    .slice(0, listed.indexOf(entry))
    .filter(([title]) => title.toLowerCase() === slug);
  return earlier.length > 0 ? `${slug}-${earlier.length}` : slug;
}

const blocks = modules.flatMap(({ specifier, groups }) => [
  `## ${specifier}`,
  ...groups.map(
    ([kind, members]) =>
      `**${kind}:** ${members.map((entry) => `[${entry[0]}](#${anchorOf(entry)})`).join(', ')}`,
  ),
  ...groups.flatMap(([, members]) =>
    members.flatMap(([title, symbol]) => describe(title, symbol, exported)),
  ),
]);
const page = await format([HEADING, ...blocks].filter(Boolean).join('\n\n'), {
  parser: 'markdown',
});
if (!process.argv.includes('--check')) {
  writeFileSync(PAGE, page);
} else if (page !== readFileSync(PAGE, 'utf8').replaceAll('\r', '')) {
  console.error('docs/reference.md is out of date. Run npm run api, and commit it.');
  process.exitCode = 1;
}
