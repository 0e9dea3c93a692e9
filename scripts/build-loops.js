// Writes src/wasm/generated/loops.ts, from the loops that the source marks.
import { buildLoops } from './loops/plugin.js';

await buildLoops();
