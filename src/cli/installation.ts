import { createRequire } from 'node:module';

/** A package may ask for itself by name, so this finds the running copy wherever it lies. */
const requireOwn: NodeJS.Require = createRequire(import.meta.url);

export function versionLine(): string {
  return `sharpopt ${(requireOwn('sharpopt/package.json') as { version: string }).version}`;
}

/** The file behind `sharpopt` or one of its subpaths. */
export function resolveEntry(specifier: string): string {
  return requireOwn.resolve(specifier);
}
