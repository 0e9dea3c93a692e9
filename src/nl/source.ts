import type { ModelBuilder } from '../model/builder.js';
import type { Header } from './read/header.js';
import type { NlSuffix } from './read/suffixes.js';

/** What a file said that has no place in a model. */
export interface Source {
  readonly header: Header;
  readonly suffixes: readonly NlSuffix[];
}

const sources = new WeakMap<ModelBuilder, Source>();

export function rememberSource(model: ModelBuilder, source: Source): void {
  sources.set(model, source);
}

export function sourceOf(model: ModelBuilder): Source | undefined {
  return sources.get(model);
}
