import { createRequire } from 'node:module';
import { parse } from 'node:path';

/** A package may ask for itself by name, so this finds the running copy wherever it lies. */
const requireOwn: NodeJS.Require = createRequire(import.meta.url);

/** The release whose options and output are followed. */
export const IPOPT_VERSION: string = '3.14.15';

/** Whether the command was started through a link named `ipopt`. */
export function isCalledIpopt(): boolean {
  return parse(process.argv[1]).name.toLowerCase() === 'ipopt';
}

/** Pyomo takes a command for Ipopt only if this starts with that name and a version. */
export function versionLine(): string {
  return isCalledIpopt() ? `Ipopt ${IPOPT_VERSION} interface of ${ownVersion()}` : ownVersion();
}

export function ownVersion(): string {
  return `sharpopt ${(requireOwn('sharpopt/package.json') as { version: string }).version}`;
}

/** The file behind `sharpopt` or one of its subpaths. */
export function resolveEntry(specifier: string): string {
  return requireOwn.resolve(specifier);
}
