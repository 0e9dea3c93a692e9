export * from './browser.js';
export { readNlFile, writeNlFile, writeSolFile } from './files.js';
