import { isCalledIpopt } from './calls.js';

/** From the build. */
declare const PACKAGE_VERSION: string;

/** The release whose options and output are followed. */
export const IPOPT_VERSION: string = '3.14.15';

/** Pyomo takes a command for Ipopt only if this starts with that name and a version. */
export function versionLine(): string {
  return isCalledIpopt() ? `Ipopt ${IPOPT_VERSION} interface of ${ownVersion()}` : ownVersion();
}

export function ownVersion(): string {
  return `sharpopt ${PACKAGE_VERSION}`;
}
