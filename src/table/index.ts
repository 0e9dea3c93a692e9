export * from './browser.js';
export { readTableFile } from './files.js';
