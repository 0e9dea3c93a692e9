import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

/** Gives the run a folder, as `inject('scratch')`, for files that outlive one test file. */
export default function setup(project) {
  const scratch = mkdtempSync(join(tmpdir(), 'sharpopt-tests-'));
  project.provide('scratch', scratch);
  return () => rmSync(scratch, { recursive: true, force: true });
}
