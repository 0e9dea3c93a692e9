import { solveAll } from './solves.js';

solveAll().then(postMessage, (error) => postMessage(error.stack));
