// Builds the package for npm ci, npm pack and an install from a git URL.
import { execSync } from 'node:child_process';
import { realpathSync } from 'node:fs';

// For a git URL, npm installs the clone's own dependencies and then packs it, and each step runs this
// script. Only the first starts in the clone with this variable set, and the second would redo its work.
const { _PACOTE_NO_PREPARE_: isFromGit, INIT_CWD: start = '.' } = process.env;
const isFirstOfTwo = isFromGit && realpathSync(start) === realpathSync('.');

if (!isFirstOfTwo) execSync('npm run build', { stdio: 'inherit' });
