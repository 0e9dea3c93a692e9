import { SharpoptError } from 'sharpopt';

/** A worker takes its job as JSON in its argument, and prints its answer as JSON. */
export async function serve<Job>(work: (job: Job) => object | Promise<object>): Promise<void> {
  try {
    console.log(JSON.stringify(await work(JSON.parse(process.argv[2]))));
  } catch (error) {
    if (!(error instanceof SharpoptError)) throw error;
    console.error(error.message);
    process.exitCode = 2;
  }
}

/** Since the process started. */
export function seconds(): number {
  return performance.now() / 1000;
}
