export type { TimeUnit } from '../expression/time-scale.js';
export type { TableData } from './decode.js';
export { TableError } from './error.js';
export type { TableOptions } from './options.js';
export { readTable, type TableColumns } from './read.js';
